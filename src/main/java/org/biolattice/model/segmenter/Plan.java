package org.biolattice.model.segmenter;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Volume;

/**
 * How a network's input is prepared. Axes are in nnU-Net's order, in which the file's last comes first.
 *
 * @param transposeForward the axes in the order that the network takes them; the next two are in that order
 * @param maskedNormalisation for each channel, whether only the voxels within the body's outline count
 * @param reorient whether the image is first turned to run right, anterior and superior
 * @param mirrorAxes those along which the network was trained on mirror images
 * @param splineResampled whether its cases came whole, and resampled by splines however thick their slices were
 */
public record Plan(
        List<Integer> transposeForward,
        List<Double> spacingMm,
        List<Integer> patchSize,
        List<Normalisation> normalisation,
        List<Boolean> maskedNormalisation,
        boolean reorient,
        List<Integer> mirrorAxes,
        boolean splineResampled) {
    private static final long MOST_PATCH_VOXELS = 1 << 25;

    public enum Normalisation {
        Z_SCORE("ZScoreNormalization"),
        ZERO_TO_ONE("RescaleTo01Normalization"),
        NONE("NoNormalization");

        private final String scheme;

        Normalisation(String scheme) {
            this.scheme = scheme;
        }

        @JsonValue
        public String scheme() {
            return scheme;
        }
    }

    public Plan {
        if (Stream.of(transposeForward, spacingMm, patchSize, normalisation, maskedNormalisation, mirrorAxes)
                        .anyMatch(Objects::isNull)
                || normalisation.size() != maskedNormalisation.size()) {
            throw new IllegalArgumentException(
                    "a plan needs transposeForward, spacingMm, patchSize and mirrorAxes, and normalisation and maskedNormalisation for each channel");
        }
        if (!transposeForward.stream().sorted().toList().equals(List.of(0, 1, 2))
                || !List.of(0, 1, 2).containsAll(mirrorAxes)) {
            throw new IllegalArgumentException("a plan's axes are 0, 1 and 2");
        }
        if (spacingMm.size() != 3
                || patchSize.size() != 3
                || !spacingMm.stream().allMatch(mm -> mm >= 0.1 && mm < 100)
                || patchSize.stream().anyMatch(size -> size < 1)
                || patchSize.stream().mapToDouble(Integer::doubleValue).reduce(1, (a, b) -> a * b)
                        > (double) MOST_PATCH_VOXELS) {
            throw new IllegalArgumentException("a plan needs three spacings from 0.1 mm, and a 3D patch of at most "
                    + MOST_PATCH_VOXELS + " voxels");
        }
    }

    /** Along an axis of a {@link Grid}, whose first varies fastest. */
    int patch(int axis) {
        return patchSize.get(2 - axis);
    }

    double spacing(int axis) {
        return spacingMm.get(2 - axis);
    }

    /** The axis along which the nearest slice is taken, or -1. */
    int sliceAxis(IntToDoubleFunction sourceMm, IntToDoubleFunction targetMm) {
        return splineResampled ? -1 : Resizing.sliceAxis(sourceMm, targetMm);
    }

    int patchVoxels() {
        return patch(0) * patch(1) * patch(2);
    }

    /** The same voxels, with the axes as the network takes them. */
    Volume arranged(Volume image) {
        Grid read = reorient
                ? image.grid().turnedToward(axis -> Plane.AXIAL.axis(axis).times(axis == 2 ? 1 : -1))
                : image.grid();
        return image.turnedToward(axis -> read.step(2 - transposeForward.get(2 - axis)));
    }
}
