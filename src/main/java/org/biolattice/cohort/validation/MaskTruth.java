package org.biolattice.cohort.validation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cohort.reading.MaskFolder;
import org.jspecify.annotations.Nullable;

/** A folder of masks. */
record MaskTruth(MaskFolder masks) implements Truth {
    @Override
    public Set<String> patientIds() {
        return masks.ids();
    }

    @Override
    public String identity(String patientId) throws IOException {
        return Cohort.stateOf(List.of(fileOf(patientId)));
    }

    @Override
    public @Nullable BoxTable table() {
        return null;
    }

    @Override
    public KnownLesions of(String patientId, List<GivenRegion.Boxed> boxes, AlignedRun run) throws IOException {
        return new KnownLesions.Outlines(MaskFile.labels(fileOf(patientId)));
    }

    @Override
    public Optional<KnownLesions> withoutImages(String patientId) {
        try {
            return Optional.of(new KnownLesions.Outlines(MaskFile.labels(fileOf(patientId))));
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }

    private Path fileOf(String patientId) throws IOException {
        return masks.fileOf(patientId);
    }
}
