package org.biolattice.volume;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Dilation and erosion by a ball, a run of voxels at a time, so that their cost hardly grows with the radius. */
final class Ball {

    /** The voxels of the ball in one row, as offsets from its centre. Both ends are included. */
    private record Row(int y, int z, int first, int last) {}

    private final Grid grid;
    private final List<Row> rows = new ArrayList<>();

    Ball(Grid grid, double radiusMm) {
        this.grid = grid;
        VoxelBox reach = new VoxelBox(0, 0, 0, 1, 1, 1).widened(axis -> (int) (radiusMm / grid.spacingMm(axis)));
        Grid around = grid.crop(reach);
        Mask.of(around, i -> around.position(i).distanceTo(grid.origin()) <= radiusMm)
                .forEachRun((from, end) -> {
                    int first = reach.x0() + around.coordinate(from, 0);
                    rows.add(new Row(
                            reach.y0() + around.coordinate(from, 1),
                            reach.z0() + around.coordinate(from, 2),
                            first,
                            first + end - from - 1));
                });
    }

    BitSet dilated(Mask mask) {
        var result = new BitSet(grid.voxelCount());
        mask.forEachRun((from, end) -> sweep(from, end, 1, result));
        return result;
    }

    /** The voxels at which the ball meets the mask, or reaches past the grid. */
    BitSet meeting(Mask mask) {
        var result = new BitSet(grid.voxelCount());
        mask.forEachRun((from, end) -> sweep(from, end, -1, result));
        VoxelBox inner = rows.stream()
                .map(row -> new VoxelBox(
                        -row.first, -row.y, -row.z, grid.nx() - row.last, grid.ny() - row.y, grid.nz() - row.z))
                .reduce(grid.all(), VoxelBox::clippedTo);
        var rim = new BitSet(grid.voxelCount());
        rim.set(0, grid.voxelCount());
        for (int z = inner.z0(); z < inner.z1() && !inner.isEmpty(); z++) {
            for (int y = inner.y0(); y < inner.y1(); y++) {
                rim.clear(grid.index(inner.x0(), y, z), grid.index(inner.x1(), y, z));
            }
        }
        result.or(rim);
        return result;
    }

    /** Sets what the ball, or with a sign of -1 its mirror image, covers as its centre moves along a run. */
    private void sweep(int from, int end, int sign, BitSet target) {
        int x = grid.coordinate(from, 0);
        int centreY = grid.coordinate(from, 1);
        int centreZ = grid.coordinate(from, 2);
        for (Row row : rows) {
            int y = centreY + sign * row.y;
            int z = centreZ + sign * row.z;
            int first = Math.max(0, x + (sign > 0 ? row.first : -row.last));
            int past = Math.min(grid.nx(), x + end - from + (sign > 0 ? row.last : -row.first));
            if (y >= 0 && z >= 0 && y < grid.ny() && z < grid.nz() && first < past) {
                target.set(grid.index(first, y, z), grid.index(past, y, z));
            }
        }
    }
}
