package org.biolattice.analysis.anatomy;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.VoxelBox;

/**
 * Sorts the enhancing bulk near the chest. What is one body with something deep in it is an organ, however far forward
 * it reaches; what is one body with something in a breast is not, however far back.
 *
 * @param inChest heart, liver and great vessels
 * @param inBreasts tumours and gland
 * @param apart lumps that are joined to neither
 */
record Organs(Mask inChest, Mask inBreasts, Mask apart) {
    /** No breast tissue lies this far under the chest's skin. */
    private static final double DEEP_MM = 35;

    /** Where the scan ends sooner, what it cuts off this far under the skin goes on into the chest. */
    private static final double CUT_OFF_MM = 12;

    /** The curve of the skin may pass through the front of a heart, but not this far behind it. */
    private static final double SURELY_BREAST_MM = 18;

    /** A ball of 30 mm: more than a node of the axilla has so deep. */
    private static final double LEAST_DEEP_ML = 14;

    /** An organ does not spread to what lies beyond a valley that is lower than this share of its height. */
    private static final double VALLEY = 0.6;

    /** Blood and the heart's own muscle both rise about this much or more, so there is no valley between them. */
    private static final double HIGHEST_RISE = 1.3;

    private static final int LEVELS = 32;
    private static final byte CHEST = 1;
    private static final byte BREAST = 2;

    static Organs of(Tissues tissues) {
        Grid grid = tissues.grid;
        Mask enhancing =
                Mask.of(grid, i -> tissues.enhancing(i) > 0.3 && tissues.body.has(i) && !mayBeMuscle(tissues, i));
        // The vessels that cross the chest wall are thinner than three voxels, so they join nothing.
        Mask bulk = enhancing.opened(1.05
                * IntStream.range(0, 3).mapToDouble(grid::spacingMm).sorted().toArray()[1]);
        IntPredicate atBack = i -> grid.coordinate(i, 1) >= grid.ny() - 2;
        List<Mask> deepParts = bulk.where(i -> tissues.depth.at(i) > (atBack.test(i) ? CUT_OFF_MM : DEEP_MM))
                .components();
        Mask deep = Mask.union(
                grid,
                deepParts.stream()
                        .filter(part -> part.volumeMl() >= LEAST_DEEP_ML || isCutOff(part, grid))
                        .toList());
        return flood(tissues, bulk, deep, bulk.where(i -> tissues.curve.behindMm(i) < -SURELY_BREAST_MM));
    }

    /** In some women the chest's muscles rise as much as a liver, so the nearer the skin, the more is asked of an organ. */
    private static boolean mayBeMuscle(Tissues tissues, int index) {
        return tissues.curve.behindMm(index) > -SURELY_BREAST_MM / 2
                && tissues.rise(index)
                        < BodyParts.HIGHEST_MUSCLE_RISE
                                * (1 - Tissues.ramp(tissues.depth.at(index), DEEP_MM / 2, 1.5 * DEEP_MM));
    }

    /** By the back of the scan, or by its lower end as the liver is. */
    private static boolean isCutOff(Mask part, Grid grid) {
        VoxelBox block = grid.blockMatching(part.grid()).orElseThrow();
        return block.y1() == grid.ny() || block.z0() == 0;
    }

    /** Both spread through the strongest enhancement first, so where they touch, they meet in the muscle between. */
    private static Organs flood(Tissues tissues, Mask bulk, Mask deep, Mask front) {
        Grid grid = tissues.grid;
        byte[] owner = new byte[grid.voxelCount()];
        List<Deque<Integer>> queues =
                Stream.<Deque<Integer>>generate(ArrayDeque::new).limit(LEVELS).toList();
        IntUnaryOperator level = i -> (int) ((LEVELS - 1) * Tissues.ramp(tissues.rise(i), 0, HIGHEST_RISE));
        deep.indices().forEach(i -> owner[i] = CHEST);
        front.indices().forEach(i -> owner[i] = BREAST);
        deep.or(front)
                .surface()
                .indices()
                .forEach(i -> queues.get(level.applyAsInt(i)).add(i));
        for (int current = LEVELS - 1; current >= 0; current--) {
            for (Deque<Integer> queue = queues.get(current); !queue.isEmpty(); ) {
                int from = queue.remove();
                for (int side = 0; side < 6; side++) {
                    int next = grid.neighbour(from, side / 2, side % 2 * 2 - 1);
                    if (bulk.has(next)
                            && owner[next] == 0
                            && (owner[from] == BREAST || current >= VALLEY * level.applyAsInt(next))) {
                        owner[next] = owner[from];
                        queues.get(Math.min(current, level.applyAsInt(next))).add(next);
                    }
                }
            }
        }
        return new Organs(
                bulk.where(i -> owner[i] == CHEST),
                bulk.where(i -> owner[i] == BREAST),
                bulk.where(i -> owner[i] == 0));
    }
}
