package org.biolattice.report.stored;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.VoxelBox;

/**
 * A finding or a candidate on the grid that a page shows. Pixels and slices count from 0.
 *
 * @param slice that of its long axis
 * @param x its middle, with y
 * @param paths its edge as an SVG path, for each slice
 * @param voxels each run along a row, as its first flat index and its length
 * @param meanSignalByPhase empty until it has been measured
 */
public record Outlined(
        int number,
        int slice,
        double x,
        double y,
        double widthMm,
        Map<Integer, String> paths,
        int[] voxels,
        boolean rejected,
        List<Float> meanSignalByPhase) {
    /** The mask lies on a block of the grid. */
    static Outlined of(int number, Mask mask, Grid grid, int slice, boolean rejected, List<Float> meanSignalByPhase) {
        Grid own = mask.grid();
        VoxelBox block = grid.blockMatching(own).orElseThrow();
        IntStream.Builder runs = IntStream.builder();
        mask.forEachRun(
                (from, end) -> runs.add(grid.indexAt(own.position(from))).add(end - from));
        return new Outlined(
                number,
                slice,
                (block.x0() + block.x1()) / 2.0,
                (block.y0() + block.y1()) / 2.0,
                Math.max(own.nx() * own.spacingMm(0), own.ny() * own.spacingMm(1)),
                pathsOf(mask, block),
                runs.build().toArray(),
                rejected,
                meanSignalByPhase);
    }

    private static Map<Integer, String> pathsOf(Mask mask, VoxelBox block) {
        Grid own = mask.grid();
        Map<Integer, StringBuilder> edges = new TreeMap<>();
        mask.indices().forEach(i -> {
            int x = own.coordinate(i, 0);
            int y = own.coordinate(i, 1);
            int z = own.coordinate(i, 2);
            StringBuilder path = edges.computeIfAbsent(block.z0() + z, slice -> new StringBuilder());
            for (int side = 0; side <= 1; side++) {
                if (!mask.has(x + 2 * side - 1, y, z)) {
                    path.append("M" + (block.x0() + x + side) + " " + (block.y0() + y) + "v1");
                }
                if (!mask.has(x, y + 2 * side - 1, z)) {
                    path.append("M" + (block.x0() + x) + " " + (block.y0() + y + side) + "h1");
                }
            }
        });
        return edges.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, entry -> entry.getValue().toString()));
    }
}
