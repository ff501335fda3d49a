package org.biolattice.volume;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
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
        var corners = new PatientBox(Vector3.ZERO, Vector3.of(axis -> target.size(axis) - 1)).corners();
        PatientBox span = PatientBox.around(corners.stream()
                .map(c -> grid.locate(target.position(c.x(), c.y(), c.z())))
                .toList());
        VoxelBox needed = VoxelBox.of(
                axis -> (int) Math.max(0, Math.min(Math.floor(span.min().get(axis)), grid.size(axis) - 1)), axis ->
                        (int) Math.max(1, Math.min(Math.ceil(span.max().get(axis)) + 1, grid.size(axis))));
        Volume block = source instanceof Volume whole ? whole : source.read(needed);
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

    /** Averages down to about the given spacing along each axis that is finer, a few slices at a time. */
    public static Volume coarsen(VolumeSource source, double spacingMm) throws IOException {
        Grid fine = source.grid();
        IntUnaryOperator size = axis -> (int)
                Math.max(1, Math.min(fine.size(axis), Math.round(fine.size(axis) * fine.spacingMm(axis) / spacingMm)));
        Vector3 ratio = Vector3.of(axis -> (double) fine.size(axis) / size.applyAsInt(axis));
        Grid coarse = Grid.of(
                size,
                fine.position((ratio.x() - 1) / 2, (ratio.y() - 1) / 2, (ratio.z() - 1) / 2),
                axis -> fine.step(axis).times(ratio.get(axis)));
        Shares columns = Shares.of(fine.nx(), coarse.nx());
        Shares rows = Shares.of(fine.ny(), coarse.ny());
        Shares slices = Shares.of(fine.nz(), coarse.nz());
        var result = new Volume(coarse);
        float[] shortened = new float[fine.nx() * coarse.ny()];
        float[] slice = new float[coarse.stride(2)];
        source.forEachSlab(slab -> {
            int first = (int) Math.round(fine.locate(slab.grid().origin()).z());
            for (int z = 0; z < slab.grid().nz(); z++) {
                Arrays.fill(shortened, 0);
                Arrays.fill(slice, 0);
                for (int y = 0; y < fine.ny(); y++) {
                    rows.spread(y, slab.voxels(), fine.index(0, y, z), shortened, fine.nx());
                }
                for (int y = 0; y < coarse.ny(); y++) {
                    columns.gather(shortened, y * fine.nx(), slice, y * coarse.nx());
                }
                slices.spread(first + z, slice, 0, result.voxels(), slice.length);
            }
        });
        return result;
    }

    /** How each fine cell along an axis divides between the coarse cell where it starts and the next. */
    private record Shares(int[] cell, float[] first, float[] second) {
        static Shares of(int fine, int coarse) {
            var shares = new Shares(new int[fine], new float[fine], new float[fine]);
            for (int i = 0; i < fine; i++) {
                long start = (long) i * coarse;
                shares.cell[i] = (int) (start / fine);
                long inside = Math.min(coarse, (shares.cell[i] + 1L) * fine - start);
                shares.first[i] = (float) inside / fine;
                shares.second[i] = (float) (coarse - inside) / fine;
            }
            return shares;
        }

        /** Adds a whole row or slice to its coarse ones. */
        void spread(int i, float[] source, int offset, float[] target, int length) {
            add(source, offset, first[i], target, cell[i] * length, length);
            if (second[i] > 0) {
                add(source, offset, second[i], target, (cell[i] + 1) * length, length);
            }
        }

        /** Shortens one row. */
        void gather(float[] source, int offset, float[] target, int targetOffset) {
            for (int i = 0; i < cell.length; i++) {
                target[targetOffset + cell[i]] += first[i] * source[offset + i];
                if (second[i] > 0) {
                    target[targetOffset + cell[i] + 1] += second[i] * source[offset + i];
                }
            }
        }

        private static void add(
                float[] source, int offset, float weight, float[] target, int targetOffset, int length) {
            for (int i = 0; i < length; i++) {
                target[targetOffset + i] += weight * source[offset + i];
            }
        }
    }
}
