package org.biolattice.volume;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/** Walks a set of voxels by its runs along rows, which is many times quicker than voxel by voxel. */
final class VoxelRuns {
    private VoxelRuns() {}

    /** Removes the seed's connected region from the set, a run at a time. */
    static void takeConnected(Grid grid, BitSet set, int seed, Mask.RunVisitor taken) {
        if (!set.get(seed)) {
            return;
        }
        Deque<Integer> seeds = new ArrayDeque<>(List.of(seed));
        while (!seeds.isEmpty()) {
            int from = seeds.pop();
            if (!set.get(from)) {
                continue;
            }
            while (from % grid.nx() > 0 && set.get(from - 1)) {
                from--;
            }
            int end = end(grid, set, from);
            set.clear(from, end);
            taken.visit(from, end);
            for (int side = 0; side < 4; side++) {
                int axis = 1 + side / 2;
                int step = side % 2 * 2 - 1;
                int beside = grid.coordinate(from, axis) + step;
                if (beside >= 0 && beside < grid.size(axis)) {
                    int first = from + step * grid.stride(axis);
                    BitSet touching = set.get(first, first + end - from);
                    for (int at = touching.nextSetBit(0);
                            at >= 0;
                            at = touching.nextSetBit(touching.nextClearBit(at))) {
                        seeds.push(first + at);
                    }
                }
            }
        }
    }

    /** Only this row is searched, since a run of a nearly full set could go on through the whole grid. */
    static int end(Grid grid, BitSet set, int from) {
        return from + set.get(from, from - from % grid.nx() + grid.nx()).nextClearBit(0);
    }
}
