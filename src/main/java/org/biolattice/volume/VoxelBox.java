package org.biolattice.volume;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A block of voxels, from the first corner up to, not including, the second. */
public record VoxelBox(int x0, int y0, int z0, int x1, int y1, int z1) {

    public static VoxelBox of(IntUnaryOperator start, IntUnaryOperator end) {
        int[] from = IntStream.range(0, 3).map(start).toArray();
        int[] to = IntStream.range(0, 3).map(end).toArray();
        return new VoxelBox(from[0], from[1], from[2], to[0], to[1], to[2]);
    }

    public int start(int axis) {
        return axis == 0 ? x0 : axis == 1 ? y0 : z0;
    }

    public int end(int axis) {
        return axis == 0 ? x1 : axis == 1 ? y1 : z1;
    }

    public int size(int axis) {
        return Math.max(0, end(axis) - start(axis));
    }

    public boolean isEmpty() {
        return x1 <= x0 || y1 <= y0 || z1 <= z0;
    }

    public boolean contains(int x, int y, int z) {
        return x >= x0 && x < x1 && y >= y0 && y < y1 && z >= z0 && z < z1;
    }

    /** Adds the given number of voxels to both ends of each axis. */
    public VoxelBox widened(IntUnaryOperator margin) {
        return of(axis -> start(axis) - margin.applyAsInt(axis), axis -> end(axis) + margin.applyAsInt(axis));
    }

    public VoxelBox clippedTo(VoxelBox bounds) {
        return of(axis -> Math.max(start(axis), bounds.start(axis)), axis -> Math.min(end(axis), bounds.end(axis)));
    }

    public VoxelBox slices(int first, int end) {
        return new VoxelBox(x0, y0, first, x1, y1, end);
    }
}
