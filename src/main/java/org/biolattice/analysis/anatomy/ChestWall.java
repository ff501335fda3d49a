package org.biolattice.analysis.anatomy;

import java.util.stream.IntStream;
import org.biolattice.analysis.surface.DepthMap;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;

/**
 * The two faces of the chest wall, each a smooth surface behind the curve of the chest's skin.
 *
 * @param front where the breast's fat meets the pectoral muscle
 * @param back where muscle and ribs give way to dark lung or to an organ
 */
record ChestWall(DepthMap front, DepthMap back) {

    /** Where nothing shows them, the wall is about this thick, and its back lies this far under the skin. */
    private static final double USUAL_THICKNESS_MM = 15;

    private static final double USUAL_BACK_MM = 38;

    /** The thinnest wall, and the stretch of chest behind it that must be empty of muscle. */
    private static final double WALL_MM = 7.5;

    private static final double CAVITY_MM = 24;

    /** Costs, against 1 for a perfect edge: of each millimetre from the usual depth, and of bulk on the wrong side. */
    private static final double UNUSUAL_COST = 0.004;

    private static final double MISPLACED_COST = 0.4;

    /** The wall's own signal is averaged over this scale, between these depths. */
    private static final double SHADING_MM = 15;

    private static final double SHALLOWEST_MM = 5;
    private static final double DEEPEST_MM = 50;

    static ChestWall of(Tissues tissues, Organs organs, boolean fatSuppressed) {
        var columns = new WallColumns(tissues);
        Volume solid = solid(tissues);
        DepthMap back = columns.cheapest(column -> {
            double[] muscle = column.sums(i -> solid.at(i) * (1 - tissues.enhancing(i)));
            double[] misplaced = misplaced(column, organs, 0);
            return level -> column.mean(muscle, level, CAVITY_MM)
                    - column.mean(muscle, level, -WALL_MM)
                    + misplaced[level]
                    + UNUSUAL_COST * Math.abs(column.depthMm(level) - USUAL_BACK_MM);
        });
        // Beside bright fat the muscle is as dark as lung, so there the back that was found is often the muscle's
        // front.
        double leastThicknessMm = fatSuppressed ? WALL_MM : -WALL_MM / 2;
        double usualThicknessMm = fatSuppressed ? USUAL_THICKNESS_MM : 0;
        DepthMap front = columns.cheapest(column -> {
            double[] signal = column.sums(tissues.pre::at);
            double[] enhancing = column.sums(tissues::enhancing);
            double[] body = column.sums(i -> tissues.body.has(i) ? 1 : 0);
            double[] misplaced = misplaced(column, organs, WALL_MM);
            return level -> {
                double before = column.mean(signal, level, -WALL_MM / 2);
                double after = column.mean(signal, level, WALL_MM / 2);
                // The skin is an edge too, and a stronger one.
                double edge = column.mean(body, level, -WALL_MM) < 1
                        ? 0
                        : 2 * (after - before) / Math.max(Float.MIN_NORMAL, after + before);
                return (fatSuppressed ? -edge : edge) * (1 - column.mean(enhancing, level, WALL_MM))
                        + misplaced[level]
                        + MISPLACED_COST * Math.max(0, column.yMm(level) + leastThicknessMm - column.on(back))
                        + UNUSUAL_COST * Math.abs(column.on(back) - usualThicknessMm - column.yMm(level));
            };
        });
        return new ChestWall(front, back);
    }

    /** From 0 for air and lung to 1 for tissue, against the wall's brightest nearby, since a coil fades with distance. */
    private static Volume solid(Tissues tissues) {
        Grid grid = tissues.grid;
        var weights = Volume.of(
                grid,
                i -> tissues.depth.at(i) > SHALLOWEST_MM && tissues.depth.at(i) < DEEPEST_MM ? tissues.pre.at(i) : 0);
        Volume weight = Filters.gaussian(weights, SHADING_MM);
        Volume weighted = Filters.gaussian(Volume.of(grid, i -> weights.at(i) * tissues.pre.at(i)), SHADING_MM);
        return Volume.of(grid, i -> {
            double level = Math.max(2 * tissues.air, weighted.at(i) / Math.max(Float.MIN_NORMAL, weight.at(i)));
            return Tissues.ramp(tissues.pre.at(i), 0.4 * level, 0.8 * level);
        });
    }

    /** For each level, the cost of organs that would lie before it or within the gap, and of the breast's bulk behind it. */
    private static double[] misplaced(WallColumns.Column column, Organs organs, double gapMm) {
        double[] organ = column.sums(i -> organs.inChest().has(i) ? 1 : 0);
        double[] own = column.sums(i -> organs.inBreasts().has(i) ? 1 : 0);
        int last = own.length - 1;
        int gap = (int) Math.round(gapMm / column.stepMm());
        return IntStream.range(0, last)
                .mapToDouble(level -> MISPLACED_COST
                        * column.stepMm()
                        * (organ[Math.min(last, level + gap)] + (own[last] - own[level]) / 4))
                .toArray();
    }
}
