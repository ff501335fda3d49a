package org.biolattice.cohort.analysing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cohort.reading.MaskFolder;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Mask;
import org.jspecify.annotations.Nullable;

/** The boxes or masks that a cohort came with; either may be absent. */
public record GivenLesions(
        @Nullable BoxTable boxes, @Nullable MaskFolder masks) {

    /** What is given for one study: its regions are read only if the study has to be analysed. */
    record OfStudy(
            List<GivenRegion.Boxed> boxes,
            Optional<Path> mask,
            @Nullable String label,
            boolean expected,
            FtvChoices ftv) {
        String identity() {
            return boxes + " " + Cohort.stateOf(mask.stream().toList()) + " " + label + " " + expected + " " + ftv;
        }

        Checked<List<GivenRegion>> regions() throws IOException {
            if (mask.isPresent()) {
                Checked<List<Mask>> lesions = MaskFile.lesions(mask.get(), label);
                List<GivenRegion> labels = lesions.value().stream()
                        .<GivenRegion>map(GivenRegion.Voxels::new)
                        .toList();
                return new Checked<>(labels.isEmpty() ? List.of(new GivenRegion.Nothing()) : labels, lesions.checks());
            }
            if (boxes.isEmpty() && expected) {
                return Checked.of(
                        List.of(),
                        Check.warning(CheckKind.NO_GIVEN_REGION, "no box or mask was given for this study")
                                .fixedBy("the finder was used"));
            }
            return Checked.of(List.copyOf(boxes));
        }
    }

    /**
     * The header is empty for a case of volumes. A later visit needs no box, since it gets the first one's.
     *
     * @param relatives the patient's ID and those of all her cases
     */
    OfStudy of(String id, DataSet header, boolean hasOtherVisits, boolean isLater, List<String> relatives)
            throws IOException {
        return new OfStudy(
                boxes == null
                        ? List.of()
                        : header.elements().isEmpty() ? boxes.boxesOf(id) : boxes.boxesFor(header, hasOtherVisits),
                masks == null
                        ? Optional.empty()
                        : masks.fileFor(id, header.text(Tag.STUDY_INSTANCE_UID), hasOtherVisits),
                masks == null ? null : masks.label(),
                !isLater && (boxes != null || masks != null),
                boxes == null ? FtvChoices.NONE : boxes.ftvChoicesFor(id, header, relatives));
    }
}
