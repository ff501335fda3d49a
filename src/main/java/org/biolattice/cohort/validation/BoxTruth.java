package org.biolattice.cohort.validation;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.PublishedVolumes;
import org.biolattice.volume.PatientBox;

/** A table of boxes, perhaps with published volumes. */
record BoxTruth(BoxTable table, PublishedVolumes volumes) implements Truth {
    @Override
    public Set<String> patientIds() {
        return table.patientIds();
    }

    @Override
    public String identity(String patientId) {
        return table.boxesOf(patientId) + " " + volumes.millilitresOf(patientId);
    }

    @Override
    public Optional<KnownLesions> withoutImages(String patientId) {
        return Optional.of(new KnownLesions.Boxes(List.of(), volumes.millilitresOf(patientId)));
    }

    @Override
    public KnownLesions of(String patientId, List<GivenRegion.Boxed> boxes, AlignedRun run) throws IOException {
        List<PatientBox> placed = new ArrayList<>();
        for (GivenRegion.Boxed box : boxes.isEmpty() ? table.boxesOf(patientId) : boxes) {
            placed.add(box.placedOn(run));
        }
        return new KnownLesions.Boxes(placed, volumes.millilitresOf(patientId));
    }
}
