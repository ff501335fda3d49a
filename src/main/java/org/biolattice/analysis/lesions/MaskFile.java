package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DicomFile;
import org.biolattice.files.Folders;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiImage;
import org.biolattice.volume.series.Segments;

/** Reads the lesions in a label map or a DICOM Segmentation. */
public final class MaskFile {
    /** A file of several labels that fills more of its grid than this marks what is not the lesion. */
    private static final double MOST_SHARE_FILLED = 0.7;

    private MaskFile() {}

    /** One region for each label, of which there must be some. */
    public static List<GivenRegion> regions(Path file) throws IOException {
        List<Mask> labels = labels(file);
        if (labels.isEmpty()) {
            throw notAMask(file);
        }
        return labels.stream().<GivenRegion>map(GivenRegion.Voxels::new).toList();
    }

    /** The voxels of each label above zero, in ascending order and layer by layer. An empty mask has none. */
    public static List<Mask> labels(Path file) throws IOException {
        if (Files.isRegularFile(file) && DicomFile.looksLikeDicom(file)) {
            DicomFile segmentation = DicomFile.open(file);
            if (!Segments.isSegmentation(segmentation.header())) {
                throw new Refusal(CheckKind.NOT_A_MASK, Folders.nameOf(file) + " is DICOM, but not a Segmentation");
            }
            return Segments.stacked(segmentation).values().stream()
                    .map(mask -> mask.trimmed(0))
                    .toList();
        }
        try (VolumeImage image = VolumeInput.oriented(file)) {
            // Slicer puts segments that overlap into layers.
            if (image.volumes().size() > (image instanceof NiftiImage ? 1 : Segments.MOST)) {
                throw notAMask(file);
            }
            List<Mask> labels = new ArrayList<>();
            for (VolumeSource layer : image.volumes()) {
                labels.addAll(labelsIn(layer.read(image.grid().all()), file));
            }
            return labels;
        }
    }

    private static List<Mask> labelsIn(Volume labels, Path file) throws Refusal {
        Mask marked = Mask.of(labels.grid(), i -> labels.at(i) != 0);
        double[] values = marked.indices()
                .mapToDouble(labels::at)
                .distinct()
                .limit(Segments.MOST + 1)
                .sorted()
                .toArray();
        if (values.length > Segments.MOST
                || Arrays.stream(values).anyMatch(value -> value < 0 || Math.abs(value - Math.rint(value)) > 1e-3)) {
            throw notAMask(file);
        }
        if (values.length > 1
                && marked.count() > MOST_SHARE_FILLED * labels.grid().voxelCount()) {
            throw new Refusal(
                    CheckKind.NOT_A_MASK,
                    Folders.nameOf(file)
                            + " labels nearly every voxel, so it cannot mark lesions. In an I-SPY analysis mask the tumour is 0; save its zeros as a mask");
        }
        return Arrays.stream(values)
                .mapToObj(label -> marked.where(i -> labels.at(i) == label).trimmed(0))
                .toList();
    }

    private static Refusal notAMask(Path file) {
        return new Refusal(
                CheckKind.NOT_A_MASK,
                Folders.nameOf(file) + " is not a mask: one volume, with 1 to " + Segments.MOST
                        + " whole labels above zero, is needed");
    }
}
