package org.biolattice.volume.formats;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.files.Folders;
import org.biolattice.volume.Label;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.nifti.NiftiImage;
import org.biolattice.volume.series.Segments;

/** Reads the regions of a NIfTI, NRRD or MetaImage mask. */
public final class LabelMaps {
    /** A file of several labels that fills more of its grid than this marks what is not the lesion. */
    private static final double MAX_SHARE_FILLED = 0.7;

    /** A soft mask leaves most of its grid empty, and an image does not. */
    private static final double MAX_SHARE_SOFT = 0.3;

    /** What a mask with soft edges reaches within. */
    private static final List<Double> FULL_VALUES = List.of(1.0, 100.0, 255.0, 65535.0);

    /** I-SPY's reasons for leaving a voxel out: low PE, few neighbours, background, outside the box, and omitted. */
    private static final int REASON_BITS = 1 | 2 | 16 | 32 | 64;

    private LabelMaps() {}

    /** In ascending order, and layer by layer. An empty mask has none. */
    public static List<Label> labels(VolumeImage image, Path file) throws IOException {
        // Slicer puts segments that overlap into layers.
        if (image.volumes().size() > (image instanceof NiftiImage ? 1 : Segments.MOST)) {
            throw notAMask(file);
        }
        Map<List<Integer>, String> names = ImageFiles.isNrrd(file) ? NrrdHeader.segmentNames(file) : Map.of();
        List<Label> labels = new ArrayList<>();
        for (int layer = 0; layer < image.volumes().size(); layer++) {
            for (Label label :
                    labelsIn(image.volumes().get(layer).read(image.grid().all()), file)) {
                labels.add(new Label(
                        label.number(), names.getOrDefault(List.of(layer, label.number()), ""), "", label.voxels()));
            }
        }
        return labels;
    }

    private static List<Label> labelsIn(Volume map, Path file) throws Refusal {
        Mask marked = Mask.of(map.grid(), i -> map.at(i) != 0);
        double filled = (double) marked.count() / map.grid().voxelCount();
        double[] values = marked.indices()
                .mapToDouble(map::at)
                .distinct()
                .limit(Segments.MOST + 1)
                .sorted()
                .toArray();
        boolean whole = values.length <= Segments.MOST
                && Arrays.stream(values).allMatch(value -> value > 0 && Math.abs(value - Math.rint(value)) < 1e-3);
        double top = marked.indices().mapToDouble(map::at).max().orElse(0);
        if (values.length > 1
                && filled > MAX_SHARE_FILLED
                && top >= 16
                && filled < 1
                && marked.indices().allMatch(i -> map.at(i) == ((int) map.at(i) & REASON_BITS))) {
            return List.of(Label.unnamed(1, marked.not()));
        }
        if (values.length > 1
                && FULL_VALUES.stream().anyMatch(full -> Math.abs(top / full - 1) < 0.05)
                && hasSoftEdges(map, marked, whole, top)) {
            return List.of(Label.unnamed(1, marked.where(i -> map.at(i) >= top / 2)));
        }
        if (!whole) {
            throw notAMask(file);
        }
        if (values.length > 1 && filled > MAX_SHARE_FILLED) {
            throw new Refusal(
                    CheckKind.NOT_A_MASK,
                    Folders.nameOf(file) + " labels nearly every voxel, so it cannot mark lesions");
        }
        return Arrays.stream(values)
                .mapToObj(label ->
                        new Label((int) Math.round(label), "", "", () -> marked.where(i -> map.at(i) == label)))
                .toList();
    }

    /** A few grey values could be labels too, but each label has a body of its own, and no grey of an edge has. */
    private static boolean hasSoftEdges(Volume map, Mask marked, boolean couldBeLabels, double top) {
        if (!couldBeLabels) {
            return marked.indices().filter(i -> Math.abs(map.at(i)) > top / 20).count()
                            < MAX_SHARE_SOFT * map.grid().voxelCount()
                    && marked.indices().allMatch(i -> map.at(i) > -top / 4);
        }
        Mask full = marked.where(i -> map.at(i) == top);
        double voxelMm =
                IntStream.range(0, 3).mapToDouble(map.grid()::spacingMm).max().orElseThrow();
        Mask grey = marked.minus(full);
        return 10 * grey.minus(full.dilated(3 * voxelMm)).count() < grey.count();
    }

    private static Refusal notAMask(Path file) {
        return new Refusal(
                CheckKind.NOT_A_MASK,
                Folders.nameOf(file) + " is not a mask: one volume, with 1 to " + Segments.MOST
                        + " whole labels above zero, is needed");
    }
}
