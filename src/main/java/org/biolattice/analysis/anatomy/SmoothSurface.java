package org.biolattice.analysis.anatomy;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Chooses a level for each column of a sheet, so that the levels cost little and neighbours agree. Costs are summed
 * along the sheet's rows and columns, as in semi-global matching, so a stretch without evidence is bridged.
 */
final class SmoothSurface {
    /** After the first pass, a column's cost speaks for about this many of its row. */
    private static final float ROW_WEIGHT = 12;

    private SmoothSurface() {}

    /**
     * @param costs for each column, row by row, the cost of each level
     * @param stepCost of one level's difference between neighbours
     */
    static int[] levels(float[][] costs, int width, float stepCost) {
        int height = costs.length / width;
        float[][] across = summed(costs, height, width, width, 1, stepCost);

        float[][] along = summed(across, width, 1, height, width, ROW_WEIGHT * stepCost);
        int[] levels = new int[costs.length];
        for (int column = 0; column < levels.length; column++) {
            for (int level = 1; level < along[column].length; level++) {
                levels[column] = along[column][level] < along[column][levels[column]] ? level : levels[column];
            }
        }
        return levels;
    }

    /** For each column and level, the cost of the best path along its line that passes there. */
    private static float[][] summed(
            float[][] costs, int lines, int lineStride, int length, int stride, float stepCost) {
        float[][] totals = Arrays.stream(costs).map(float[]::clone).toArray(float[][]::new);
        IntStream.range(0, lines).parallel().forEach(line -> {
            for (int direction = -1; direction <= 1; direction += 2) {
                float[] carried = new float[costs[0].length];
                for (int n = 0; n < length; n++) {
                    int column = line * lineStride + (direction > 0 ? n : length - 1 - n) * stride;
                    for (int level = 0; level < carried.length; level++) {
                        totals[column][level] += carried[level];
                        carried[level] += costs[column][level];
                    }
                    relax(carried, stepCost);
                }
            }
        });
        return totals;
    }

    /** Lets each level be reached from any other, and keeps the least cost at 0. */
    private static void relax(float[] costs, float stepCost) {
        for (int level = 1; level < costs.length; level++) {
            costs[level] = Math.min(costs[level], costs[level - 1] + stepCost);
        }
        float least = costs[costs.length - 1];
        for (int level = costs.length - 2; level >= 0; level--) {
            costs[level] = Math.min(costs[level], costs[level + 1] + stepCost);
            least = Math.min(least, costs[level]);
        }
        for (int level = 0; level < costs.length; level++) {
            costs[level] -= least;
        }
    }
}
