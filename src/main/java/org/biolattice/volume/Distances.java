package org.biolattice.volume;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Exact Euclidean distances on a grid with axes at right angles, in time that does not grow with the distance. */
public final class Distances {
    /** The square of a distance that no body has. */
    private static final float FAR = 1e10f;

    private Distances() {}

    /** Millimetres from each voxel's centre to that of the mask's nearest voxel; very many if the mask is empty. */
    public static Volume to(Mask mask) {
        Grid grid = mask.grid();
        float[] squares = new float[grid.voxelCount()];
        Arrays.fill(squares, FAR);
        mask.forEachRun((from, end) -> Arrays.fill(squares, from, end, 0));
        for (int axis = 0; axis < 3; axis++) {
            along(squares, grid, axis);
        }
        for (int i = 0; i < squares.length; i++) {
            squares[i] = (float) Math.sqrt(squares[i]);
        }
        return new Volume(grid, squares);
    }

    private static void along(float[] squares, Grid grid, int axis) {
        int outer = axis == 2 ? 1 : 2;
        int inner = axis == 0 ? 1 : 0;
        IntStream.range(0, grid.size(outer)).parallel().forEach(plane -> {
            var envelope = new Envelope(grid.size(axis), grid.spacingMm(axis));
            for (int line = 0; line < grid.size(inner); line++) {
                envelope.lower(squares, plane * grid.stride(outer) + line * grid.stride(inner), grid.stride(axis));
            }
        });
    }

    /** The lower envelope of the parabolas that stand on one line's values (Felzenszwalb and Huttenlocher). */
    private static final class Envelope {
        private final double stepMm;
        private final double[] apexMm;
        private final double[] height;
        private final double[] startMm;

        Envelope(int length, double stepMm) {
            this.stepMm = stepMm;
            apexMm = new double[length];
            height = new double[length];
            startMm = new double[length];
        }

        void lower(float[] squares, int first, int stride) {
            int count = 0;
            for (int n = 0; n < apexMm.length; n++) {
                float value = squares[first + n * stride];
                if (value < FAR) {
                    count = add(count, n * stepMm, value);
                }
            }
            for (int n = 0, k = 0; n < apexMm.length && count > 0; n++) {
                while (k + 1 < count && startMm[k + 1] < n * stepMm) {
                    k++;
                }
                double offset = n * stepMm - apexMm[k];
                squares[first + n * stride] = (float) (height[k] + offset * offset);
            }
        }

        /** Drops the parabolas that the new one hides, and returns how many there then are. */
        private int add(int count, double atMm, double value) {
            int kept = count;
            double crossing = Double.NEGATIVE_INFINITY;
            for (; kept > 0; kept--) {
                double last = apexMm[kept - 1];
                crossing = (value + atMm * atMm - height[kept - 1] - last * last) / (2 * (atMm - last));
                if (crossing > startMm[kept - 1]) {
                    break;
                }
            }
            apexMm[kept] = atMm;
            height[kept] = value;
            startMm[kept] = crossing;
            return kept + 1;
        }
    }
}
