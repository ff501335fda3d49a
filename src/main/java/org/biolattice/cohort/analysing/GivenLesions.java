package org.biolattice.cohort.analysing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.checks.Check;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cohort.reading.MaskFolder;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.jspecify.annotations.Nullable;

/** The boxes or masks that a cohort came with; either may be absent. */
public record GivenLesions(
        @Nullable BoxTable boxes, @Nullable MaskFolder masks) {
    /** The check on a study that has neither. */
    public static final String NONE_GIVEN = "no-given-region";

    /** What is given for one study: its regions are read only if the study has to be analysed. */
    record OfStudy(List<GivenRegion.Boxed> boxes, Optional<Path> mask, boolean expected) {
        String identity() {
            return boxes + " " + Cohort.stateOf(mask.stream().toList()) + " " + expected;
        }

        List<GivenRegion> regions(List<Check> checks) throws IOException {
            if (mask.isPresent()) {
                List<GivenRegion> labels = MaskFile.labels(mask.get()).stream()
                        .<GivenRegion>map(GivenRegion.Voxels::new)
                        .toList();
                return labels.isEmpty() ? List.of(new GivenRegion.Nothing()) : labels;
            }
            if (boxes.isEmpty() && expected) {
                checks.add(Check.warning(NONE_GIVEN, "no box or mask was given for this study")
                        .fixedBy("the finder was used"));
            }
            return List.copyOf(boxes);
        }
    }

    /** The header is empty for a case of volumes. */
    OfStudy of(String id, DataSet header, boolean hasOtherVisits) throws IOException {
        return new OfStudy(
                boxes == null
                        ? List.of()
                        : header.elements().isEmpty() ? boxes.boxesOf(id) : boxes.boxesFor(header, hasOtherVisits),
                masks == null
                        ? Optional.empty()
                        : masks.fileFor(id, header.text(Tag.STUDY_INSTANCE_UID), hasOtherVisits),
                boxes != null || masks != null);
    }
}
