package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** Finds how the breasts have bent since a reference phase, first coarsely and then finely. Thread-safe. */
public final class WarpEstimator {
    /** Breasts bend over centimetres. */
    private static final double NODE_SPACING_MM = 18;

    private static final double COARSE_MM = 3;
    private static final double FINE_MM = 1.5;
    private static final double COARSE_ML_EACH = 0.15;
    private static final double FINE_ML_EACH = 0.05;
    private static final int COARSE_ROUNDS = 14;
    private static final int FINE_ROUNDS = 10;

    /** A round that improves the match by less than this share is the last. */
    private static final double SETTLED = 0.004;

    /** The cost of a node's bend, against the evidence of the landmarks around it. */
    private static final double STIFFNESS = 0.15;

    /** Fitting noise alone improves the match by less than this. */
    private static final double LEAST_IMPROVEMENT = 0.2;

    /** The patterns look this far beyond the tissue, and it may have moved as far. */
    private static final double MARGIN_MM = 12;

    private final VoxelBox block;
    private final Grid nodes;
    private final Landmarks coarse;
    private final Landmarks fine;

    /** The tissue that is to be matched lies on the reference's grid, and there must be some. */
    public WarpEstimator(Volume reference, Mask tissue) throws IOException {
        Grid grid = reference.grid();
        block = tissue.block()
                .widened(axis -> (int) (MARGIN_MM / grid.spacingMm(axis)))
                .clippedTo(grid.all());
        Volume near = reference.read(block);
        nodes = Grid.of(
                axis -> (int) (block.size(axis) * grid.spacingMm(axis) / NODE_SPACING_MM) + 2,
                near.grid().origin(),
                axis -> grid.step(axis).unit().times(NODE_SPACING_MM));
        coarse = new Landmarks(near, tissue, COARSE_MM, nodes, COARSE_ML_EACH);
        fine = new Landmarks(near, tissue, FINE_MM, nodes, FINE_ML_EACH);
    }

    /**
     * Empty if bending matches no better than the shifts alone.
     *
     * @param phase on the reference's grid
     * @param shiftMm where the rigid step found the tissue at each place
     */
    public Optional<Warp> warp(Volume phase, Function<Vector3, Vector3> shiftMm) throws IOException {
        Volume near = phase.read(block);
        var field = new ElasticField(nodes, shiftMm);
        Volume finePattern = fine.patternOf(near);
        double rigid = fine.mismatch(finePattern, field);
        Volume coarsePattern = coarse.patternOf(near);
        settle(coarse, coarsePattern, field, STIFFNESS / 4, COARSE_ROUNDS);
        settle(fine, finePattern, field, STIFFNESS, FINE_ROUNDS);
        return fine.mismatch(finePattern, field) < (1 - LEAST_IMPROVEMENT) * rigid
                ? Optional.of(field.toWarp())
                : Optional.empty();
    }

    private static void settle(Landmarks landmarks, Volume pattern, ElasticField field, double stiffness, int rounds) {
        double before = Double.MAX_VALUE;
        for (int round = 0; round < rounds; round++) {
            double mismatch = landmarks.pull(pattern, field, stiffness);

            if (before - mismatch < SETTLED * mismatch) {
                return;
            }
            before = mismatch;
        }
    }
}
