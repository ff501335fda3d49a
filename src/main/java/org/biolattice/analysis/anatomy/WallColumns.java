package org.biolattice.analysis.anatomy;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.biolattice.analysis.surface.DepthMap;
import org.biolattice.volume.Grid;

/** The grid's columns from front to back, with levels counted from the curve of the chest's skin. */
final class WallColumns {
    /** The faces are sought from this far in front of the curve to this far behind it, which the flanks need. */
    private static final double NEAREST_MM = -24;

    private static final double FURTHEST_MM = 90;

    /** Of one level's step between neighbours, against 1 for a perfect edge. */
    private static final float SLOPE_COST = 0.4f;

    private final Tissues tissues;
    private final Grid grid;
    private final int levels;

    WallColumns(Tissues tissues) {
        this.tissues = tissues;
        grid = tissues.grid;
        levels = (int) ((FURTHEST_MM - NEAREST_MM) / grid.spacingMm(1));
    }

    DepthMap cheapest(Function<Column, IntToDoubleFunction> costing) {
        List<Column> columns = IntStream.range(0, grid.nx() * grid.nz())
                .mapToObj(n -> new Column(n % grid.nx(), n / grid.nx()))
                .toList();
        float[][] costs = columns.parallelStream()
                .map(column -> {
                    float[] own = new float[levels];
                    if (!Double.isNaN(column.curveMm)) {
                        IntToDoubleFunction cost = costing.apply(column);
                        for (int level = 0; level < levels; level++) {
                            own[level] = (float) cost.applyAsDouble(level);
                        }
                    }
                    return own;
                })
                .toArray(float[][]::new);
        int[] chosen = SmoothSurface.levels(costs, grid.nx(), SLOPE_COST);
        float[] depths = new float[chosen.length];
        for (int n = 0; n < depths.length; n++) {
            depths[n] = (float) columns.get(n).yMm(chosen[n]);
        }
        return new DepthMap(grid, depths).median();
    }

    final class Column {
        private final int x;
        private final int z;
        private final double curveMm;

        Column(int x, int z) {
            this.x = x;
            this.z = z;
            curveMm = tissues.curve.at(x, z);
        }

        double stepMm() {
            return grid.spacingMm(1);
        }

        double yMm(int level) {
            return curveMm + NEAREST_MM + level * stepMm();
        }

        double on(DepthMap surface) {
            return surface.at(x, z);
        }

        /** Negative in front of the curve, and counted on past the back of the scan. */
        double depthMm(int level) {
            double behindMm = yMm(level) - curveMm;
            return behindMm <= 0
                    ? behindMm
                    : tissues.depth.at(voxel(level)) + Math.max(0, yMm(level) - (grid.ny() - 1) * stepMm());
        }

        /** For each level, and one more, the sum of the values before it. */
        double[] sums(IntToDoubleFunction value) {
            double[] sums = new double[levels + 1];
            for (int level = 0; level < levels; level++) {
                sums[level + 1] = sums[level] + value.applyAsDouble(voxel(level));
            }
            return sums;
        }

        /** Over a stretch behind a level, or before it if the length is negative. */
        double mean(double[] sums, int level, double lengthMm) {
            int count = (int) Math.max(1, Math.round(Math.abs(lengthMm) / stepMm()));
            int first = Math.max(0, Math.min(levels - count, lengthMm > 0 ? level : level - count));
            return (sums[first + count] - sums[first]) / count;
        }

        /** Beyond the scan, its edge is repeated. */
        private int voxel(int level) {
            return grid.index(x, (int) Math.max(0, Math.min(grid.ny() - 1, Math.round(yMm(level) / stepMm()))), z);
        }
    }
}
