package org.biolattice.volume;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** What hangs together by faces in a set of voxels. No method changes the set that it is given. */
final class Connectivity {

    private Connectivity() {}

    /** With every cavity filled that does not reach the edge of the grid. */
    static BitSet filled(Grid grid, BitSet voxels) {
        var outside = (BitSet) voxels.clone();
        outside.flip(0, grid.voxelCount());
        // What is connected to a face of the grid is outside; whatever then remains is a cavity.
        for (int row = 0; row < grid.ny() * grid.nz(); row++) {
            int y = row % grid.ny();
            int z = row / grid.ny();
            boolean onFace = y == 0 || z == 0 || y == grid.ny() - 1 || z == grid.nz() - 1;
            for (int x = 0; x < grid.nx(); x += onFace ? 1 : Math.max(1, grid.nx() - 1)) {
                VoxelRuns.takeConnected(grid, outside, row * grid.nx() + x, (from, end) -> {});
            }
        }
        outside.or(voxels);
        return outside;
    }

    static BitSet connectedTo(Grid grid, BitSet voxels, Mask seeds) {
        var remaining = (BitSet) voxels.clone();
        var reached = new BitSet();
        seeds.indices().forEach(seed -> VoxelRuns.takeConnected(grid, remaining, seed, reached::set));
        return reached;
    }

    /** In the order of their first voxels, each on a grid cut to it. */
    static List<Mask> components(Grid grid, BitSet voxels) {
        var remaining = (BitSet) voxels.clone();
        List<Mask> components = new ArrayList<>();
        for (int seed = remaining.nextSetBit(0); seed >= 0; seed = remaining.nextSetBit(seed)) {
            IntStream.Builder found = IntStream.builder();
            VoxelRuns.takeConnected(
                    grid, remaining, seed, (from, end) -> found.add(from).add(end - 1));
            int[] ends = found.build().toArray();
            VoxelBox block = blockOf(grid, ends);
            Grid own = grid.crop(block);
            var bits = new BitSet();
            for (int run = 0; run < ends.length; run += 2) {
                int first = own.index(
                        grid.coordinate(ends[run], 0) - block.x0(),
                        grid.coordinate(ends[run], 1) - block.y0(),
                        grid.coordinate(ends[run], 2) - block.z0());
                bits.set(first, first + ends[run + 1] - ends[run] + 1);
            }
            components.add(new Mask(own, bits));
        }
        return components;
    }

    static VoxelBox blockOf(Grid grid, int[] indices) {
        int[] low = {Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE};
        int[] high = new int[3];
        for (int index : indices) {
            for (int axis = 0; axis < 3; axis++) {
                int at = grid.coordinate(index, axis);
                low[axis] = Math.min(low[axis], at);
                high[axis] = Math.max(high[axis], at + 1);
            }
        }
        return VoxelBox.of(axis -> low[axis], axis -> high[axis]);
    }
}
