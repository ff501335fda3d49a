package org.biolattice.volume;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Separable filters whose sizes are in millimetres. Beyond its edge a volume repeats the edge's value. */
public final class Filters {
    private interface Combiner {
        /** Takes in the row that lies {@code tap} voxels along the filtered axis. */
        void combine(float[] total, float[] row, int tap);
    }

    private Filters() {}

    public static Volume gaussian(Volume volume, double sigmaMm) {
        Volume result = volume;
        for (int axis = 0; axis < 3; axis++) {
            double sigma = sigmaMm / volume.grid().spacingMm(axis);
            int radius = (int) Math.round(2.5 * sigma);
            double[] kernel = IntStream.rangeClosed(-radius, radius)
                    .mapToDouble(tap -> Math.exp(-tap * tap / (2 * sigma * sigma)))
                    .toArray();
            double total = Arrays.stream(kernel).sum();
            result = along(
                    result,
                    axis,
                    radius,
                    0,
                    (sum, row, tap) -> Rows.addWeighted(sum, (float) (kernel[tap + radius] / total), row));
        }
        return result;
    }

    /** The greatest value in a box around each voxel. */
    public static Volume maximum(Volume volume, double radiusMm) {
        Volume result = volume;
        for (int axis = 0; axis < 3; axis++) {
            int radius = (int) Math.round(radiusMm / volume.grid().spacingMm(axis));
            Combiner greater = (greatest, row, tap) -> Rows.keepGreater(greatest, row);
            result = along(result, axis, radius, Float.NEGATIVE_INFINITY, greater);
        }
        return result;
    }

    private static Volume along(Volume volume, int axis, int radius, float initial, Combiner combiner) {
        Grid grid = volume.grid();
        if (radius == 0 || grid.size(axis) == 1) {
            return volume;
        }
        float[] source = volume.voxels();
        float[] target = new float[source.length];
        int width = grid.nx();
        IntStream.range(0, grid.nz()).parallel().forEach(z -> {
            float[] padded = new float[width + 2 * radius];
            float[] total = new float[width];
            float[] shifted = new float[width];
            for (int y = 0; y < grid.ny(); y++) {
                int row = grid.index(0, y, z);
                Arrays.fill(total, initial);
                if (axis == 0) {
                    Arrays.fill(padded, 0, radius, source[row]);
                    System.arraycopy(source, row, padded, radius, width);
                    Arrays.fill(padded, radius + width, padded.length, source[row + width - 1]);
                }
                int at = axis == 1 ? y : z;
                for (int tap = -radius; tap <= radius; tap++) {
                    int clamped = Math.max(0, Math.min(grid.size(axis) - 1, at + tap)) - at;
                    System.arraycopy(
                            axis == 0 ? padded : source,
                            axis == 0 ? radius + tap : row + clamped * grid.stride(axis),
                            shifted,
                            0,
                            width);
                    combiner.combine(total, shifted, tap);
                }
                System.arraycopy(total, 0, target, row, width);
            }
        });
        return new Volume(grid, target);
    }
}
