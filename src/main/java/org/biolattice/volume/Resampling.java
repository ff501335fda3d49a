package org.biolattice.volume;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Takes volumes from one grid to another, in patient space. */
public final class Resampling {

    private Resampling() {}

    /** Trilinear, reading only what the target covers. Voxels that coincide are copied exactly. */
    public static Volume onto(Grid target, VolumeSource source) throws IOException {
        Grid grid = source.grid();
        Optional<VoxelBox> matching = grid.blockMatching(target);
        if (matching.isPresent()) {
            return new Volume(target, source.read(matching.get()).voxels());
        }
        Volume block = source instanceof Volume whole ? whole : source.read(reach(target, grid));
        if (ParallelResampling.suits(target, block.grid())) {
            return ParallelResampling.onto(target, block);
        }
        Vector3 step = block.grid().inVoxels(target.stepX());
        var result = new Volume(target);
        IntStream.range(0, target.nz()).parallel().forEach(z -> {
            for (int y = 0; y < target.ny(); y++) {
                Vector3 start = block.grid().locate(target.position(0, y, z));
                int row = target.index(0, y, z);
                for (int x = 0; x < target.nx(); x++) {
                    result.voxels()[row + x] =
                            block.sample(start.x() + x * step.x(), start.y() + x * step.y(), start.z() + x * step.z());
                }
            }
        });
        return result;
    }

    /** The block of the source that interpolation onto the target reads. */
    public static VoxelBox reach(Grid target, Grid source) {
        var corners = new PatientBox(Vector3.ZERO, Vector3.of(axis -> target.size(axis) - 1)).corners();
        PatientBox span = PatientBox.around(corners.stream()
                .map(c -> source.locate(target.position(c.x(), c.y(), c.z())))
                .toList());
        return VoxelBox.of(
                axis -> (int) Math.max(0, Math.min(Math.floor(span.min().get(axis)), source.size(axis) - 1)), axis ->
                        (int) Math.max(1, Math.min(Math.ceil(span.max().get(axis)) + 1, source.size(axis))));
    }

    /** Averages down to about the given spacing along each axis that is finer, a few slices at a time. */
    public static Volume coarsen(VolumeSource source, double spacingMm) throws IOException {
        Grid fine = source.grid();
        Grid coarse = fine.respaced(axis -> Math.max(spacingMm, fine.spacingMm(axis)));
        Shares columns = Shares.of(fine.nx(), coarse.nx());
        Shares rows = Shares.of(fine.ny(), coarse.ny());
        Shares slices = Shares.of(fine.nz(), coarse.nz());
        var result = new Volume(coarse);
        var sum = new float[coarse.stride(2)];
        source.digestSlices((slab, z) -> shrink(slab, z, columns, rows), (shrunk, first) -> {
            for (int z = 0; z < coarse.nz(); z++) {
                int from = Math.max(first, slices.start[z]);
                int end = Math.min(first + shrunk.size(), slices.start[z] + slices.weights[z].length);
                if (from < end) {
                    System.arraycopy(result.voxels(), z * sum.length, sum, 0, sum.length);
                    for (int i = from; i < end; i++) {
                        Rows.addWeighted(sum, slices.weights[z][i - slices.start[z]], shrunk.get(i - first));
                    }
                    System.arraycopy(sum, 0, result.voxels(), z * sum.length, sum.length);
                }
            }
        });
        return result;
    }

    private static float[] shrink(Volume slab, int z, Shares columns, Shares rows) {
        float[] slice = new float[columns.start.length * rows.start.length];
        float[] row = new float[slab.grid().nx()];
        float[] sum = new float[row.length];
        for (int y = 0; y < rows.start.length; y++) {
            Arrays.fill(sum, 0);
            for (int i = 0; i < rows.weights[y].length; i++) {
                System.arraycopy(slab.voxels(), slab.grid().index(0, rows.start[y] + i, z), row, 0, row.length);
                Rows.addWeighted(sum, rows.weights[y][i], row);
            }
            columns.gather(sum, slice, y * columns.start.length);
        }
        return slice;
    }

    /** For each coarse cell along an axis: the first fine cell that it overlaps, and each one's share of it. */
    private record Shares(int[] start, float[][] weights) {
        static Shares of(int fine, int coarse) {
            var shares = new Shares(new int[coarse], new float[coarse][]);
            for (int cell = 0; cell < coarse; cell++) {
                // Lengths are in units that make both kinds of cell whole.
                long from = (long) cell * fine;
                shares.start[cell] = (int) (from / coarse);
                shares.weights[cell] = new float[(int) ((from + fine - 1) / coarse) - shares.start[cell] + 1];
                for (int i = 0; i < shares.weights[cell].length; i++) {
                    long edge = (long) (shares.start[cell] + i) * coarse;
                    shares.weights[cell][i] =
                            (float) (Math.min(edge + coarse, from + fine) - Math.max(edge, from)) / fine;
                }
            }
            return shares;
        }

        /** Shortens one row. */
        void gather(float[] row, float[] target, int offset) {
            for (int cell = 0; cell < start.length; cell++) {
                float[] own = weights[cell];
                int at = start[cell];
                // Nearly every cell has at most three parts, and a loop so short costs more than its sums.
                float sum = own[0] * row[at];
                if (own.length > 1) {
                    sum += own[1] * row[at + 1];
                }
                if (own.length > 2) {
                    sum += own[2] * row[at + 2];
                }
                for (int i = 3; i < own.length; i++) {
                    sum += own[i] * row[at + i];
                }
                target[offset + cell] = sum;
            }
        }
    }
}
