package org.biolattice.cli.files;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.checks.Check;
import org.biolattice.checks.Checked;
import org.biolattice.volume.PatientBox;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code analyze} that speak of a single study. */
final class StudyOptions {
    @Option(names = "--pre", paramLabel = "FILE", description = "Instead of PATH: the pre-contrast volume, as NIfTI.")
    @Nullable
    Path pre;

    @Option(
            names = "--post",
            arity = "1..*",
            paramLabel = "FILE",
            description = "The post-contrast volumes, as NIfTI, in time order.")
    List<Path> post = new ArrayList<>();

    @Option(
            names = "--box-lps",
            paramLabel = "X0,Y0,Z0,X1,Y1,Z1",
            description = "The lesion's box in patient millimetres, instead of the finder. May be repeated.")
    List<PatientBox> boxes = new ArrayList<>();

    @Option(
            names = "--mask",
            paramLabel = "FILE",
            description =
                    "A label map, DICOM Segmentation or Structure Set, instead of the finder. Each label is a lesion.")
    @Nullable
    Path mask;

    @Option(
            names = "--study",
            paramLabel = "UID",
            description = "Which study, if PATH holds several. For NIfTI, the case's ID.")
    @Nullable
    String studyUid;

    @Option(
            names = "--join-studies",
            description = "Take all of PATH for one study, as when an anonymiser gave each series a study of its own.")
    boolean joinStudies;

    boolean isAnyGiven() {
        return pre != null || !post.isEmpty() || !boxes.isEmpty() || mask != null || studyUid != null || joinStudies;
    }

    Checked<List<GivenRegion>> regions(@Nullable String label) throws IOException {
        List<Check> checks = new ArrayList<>();
        List<GivenRegion> regions = new ArrayList<>(
                mask == null ? List.of() : MaskFile.regions(mask, label).addingTo(checks));
        boxes.forEach(box -> regions.add(new GivenRegion.Box(box)));
        return new Checked<>(regions, checks);
    }
}
