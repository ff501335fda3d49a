package org.biolattice.volume;

import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/**
 * Trilinear resampling between grids whose axes run alike, as after a shift. Each row and slice of the source is then
 * interpolated once, and not once for every voxel that uses it.
 */
final class ParallelResampling {
    /** Far below what a float can tell apart. */
    private static final double SAME_VOXELS = 1e-9;

    private static final int SLICES_IN_A_TASK = 6;

    /** For each target index along an axis: the source index at or before it, and how far it lies toward the next. */
    private record Taps(int[] index, float[] share) {
        static Taps along(int axis, Grid target, Grid source) {
            double start = source.locate(target.origin()).get(axis);
            double step = source.inVoxels(target.step(axis)).get(axis);
            var taps = new Taps(new int[target.size(axis)], new float[target.size(axis)]);
            for (int i = 0; i < taps.index.length; i++) {
                double at = Math.max(0, Math.min(start + i * step, source.size(axis) - 1));
                taps.index[i] = (int) at;
                taps.share[i] = (float) (at - (int) at);
            }
            return taps;
        }
    }

    private final Volume source;
    private final Volume result;
    private final Taps columns;
    private final Taps rows;
    private final Taps slices;

    private ParallelResampling(Grid target, Volume source) {
        this.source = source;
        result = new Volume(target);
        columns = Taps.along(0, target, source.grid());
        rows = Taps.along(1, target, source.grid());
        slices = Taps.along(2, target, source.grid());
    }

    static boolean suits(Grid target, Grid source) {
        return IntStream.range(0, 9)
                .allMatch(n -> n / 3 == n % 3
                        || Math.abs(source.inVoxels(target.step(n / 3)).get(n % 3)) * target.size(n / 3) < SAME_VOXELS);
    }

    static Volume onto(Grid target, Volume source) {
        var work = new ParallelResampling(target, source);
        IntStream.range(0, (target.nz() - 1) / SLICES_IN_A_TASK + 1)
                .parallel()
                .forEach(task ->
                        work.fill(task * SLICES_IN_A_TASK, Math.min(target.nz(), (task + 1) * SLICES_IN_A_TASK)));
        return work.result;
    }

    private void fill(int first, int end) {
        Grid target = result.grid();
        var planes = new LastTwo(target.stride(2));
        float[] slice = new float[target.stride(2)];
        for (int z = first; z < end; z++) {
            planes.blend(slices.index[z], slices.share[z], this::interpolatePlane, slice);
            System.arraycopy(slice, 0, result.voxels(), z * slice.length, slice.length);
        }
    }

    private void interpolatePlane(float[] plane, int z) {
        var lines = new LastTwo(columns.index.length);
        float[] row = new float[columns.index.length];
        ObjIntConsumer<float[]> maker =
                (line, y) -> interpolateLine(line, source.grid().index(0, y, z));
        for (int y = 0; y < rows.index.length; y++) {
            lines.blend(rows.index[y], rows.share[y], maker, row);
            System.arraycopy(row, 0, plane, y * row.length, row.length);
        }
    }

    private void interpolateLine(float[] line, int start) {
        float[] voxels = source.voxels();
        int[] index = columns.index;
        float[] share = columns.share;
        for (int x = 0; x < line.length; x++) {
            float before = voxels[start + index[x]];
            line[x] = share[x] == 0 ? before : before + share[x] * (voxels[start + index[x] + 1] - before);
        }
    }

    /** Keeps the latest even and odd one of a series of rows or planes, which is all that a walk along them needs. */
    private static final class LastTwo {
        private final float[][] values;
        private final int[] held = {-1, -1};

        LastTwo(int length) {
            values = new float[2][length];
        }

        void blend(int index, float share, ObjIntConsumer<float[]> maker, float[] result) {
            Rows.blend(get(index, maker), get(share == 0 ? index : index + 1, maker), share, result);
        }

        private float[] get(int index, ObjIntConsumer<float[]> maker) {
            if (held[index % 2] != index) {
                maker.accept(values[index % 2], index);
                held[index % 2] = index;
            }
            return values[index % 2];
        }
    }
}
