package org.biolattice.volume;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Separable filters whose sizes are in millimetres. Beyond its edge a volume repeats the edge's value. */
public final class Filters {
    private interface Combiner {
        /** Takes in the two rows that lie {@code tap} voxels to either side along the filtered axis. */
        void combine(float[] total, float[] before, float[] after, int tap);
    }

    private Filters() {}

    public static Volume gaussian(Volume volume, double sigmaMm) {
        return filtered(
                volume,
                0,
                axis -> (int) Math.round(2.5 * sigmaMm / volume.grid().spacingMm(axis)),
                (axis, radius) -> {
                    double sigma = sigmaMm / volume.grid().spacingMm(axis);
                    double[] kernel = IntStream.rangeClosed(0, radius)
                            .mapToDouble(tap -> Math.exp(-tap * tap / (2 * sigma * sigma)))
                            .toArray();
                    // The middle row is both of its pair.
                    kernel[0] = 0.5;
                    double total = 2 * Arrays.stream(kernel).sum();
                    return (sum, before, after, tap) ->
                            Rows.addWeighted(sum, (float) (kernel[tap] / total), before, after);
                });
    }

    /** The greatest value in a box around each voxel. */
    public static Volume maximum(Volume volume, double radiusMm) {
        return filtered(
                volume,
                Float.NEGATIVE_INFINITY,
                axis -> (int) Math.round(radiusMm / volume.grid().spacingMm(axis)),
                (axis, radius) -> (greatest, before, after, tap) -> Rows.keepGreatest(greatest, before, after));
    }

    private static Volume filtered(
            Volume volume, float initial, IntUnaryOperator radius, BiFunction<Integer, Integer, Combiner> combiner) {
        Grid grid = volume.grid();
        List<Pass> passes = IntStream.range(0, 3)
                .mapToObj(axis -> {
                    int reach = grid.size(axis) == 1 ? 0 : radius.applyAsInt(axis);
                    return new Pass(reach, initial, combiner.apply(axis, reach));
                })
                .toList();
        var result = new Volume(grid);
        IntStream.range(0, grid.nz()).parallel().forEach(z -> {
            float[][] rows = new float[grid.ny()][grid.nx()];
            passes.get(0).alongRows(volume.voxels(), grid.index(0, 0, z), rows);
            passes.get(1).across(rows, result.voxels(), grid.index(0, 0, z), grid.nx());
        });
        IntStream.range(0, grid.ny()).parallel().forEach(y -> {
            float[][] rows = new float[grid.nz()][];
            Arrays.setAll(
                    rows,
                    z -> Arrays.copyOfRange(result.voxels(), grid.index(0, y, z), grid.index(0, y, z) + grid.nx()));
            passes.get(2).across(rows, result.voxels(), grid.index(0, y, 0), grid.stride(2));
        });
        return result;
    }

    /** The filter along one axis. */
    private record Pass(int radius, float initial, Combiner combiner) {
        void alongRows(float[] source, int first, float[][] rows) {
            int width = rows[0].length;
            float[] padded = new float[width + 2 * radius];
            float[] before = new float[width];
            float[] after = new float[width];
            for (int y = 0, start = first; y < rows.length; y++, start += width) {
                Arrays.fill(padded, 0, radius, source[start]);
                System.arraycopy(source, start, padded, radius, width);
                Arrays.fill(padded, radius + width, padded.length, source[start + width - 1]);
                Arrays.fill(rows[y], initial);
                for (int tap = 0; tap <= radius; tap++) {
                    System.arraycopy(padded, radius - tap, before, 0, width);
                    System.arraycopy(padded, radius + tap, after, 0, width);
                    combiner.combine(rows[y], before, after, tap);
                }
            }
        }

        void across(float[][] rows, float[] target, int first, int stride) {
            float[] total = new float[rows[0].length];
            for (int at = 0; at < rows.length; at++) {
                Arrays.fill(total, initial);
                for (int tap = 0; tap <= radius; tap++) {
                    combiner.combine(
                            total, rows[Math.max(0, at - tap)], rows[Math.min(rows.length - 1, at + tap)], tap);
                }
                System.arraycopy(total, 0, target, first + at * stride, total.length);
            }
        }
    }
}
