package org.biolattice.analysis;

import org.biolattice.analysis.breast.AlignedRun;
import org.biolattice.analysis.lesion.Axes;
import org.biolattice.analysis.lesion.Kinetics;
import org.biolattice.analysis.lesion.Outline;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.Explanation;
import org.biolattice.model.Score;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * One finding, measured and scored.
 *
 * @param number its place in the ranking, from 1
 * @param run the run that it was found in
 * @param cube as woven, before normalisation
 */
public record Lesion(
        int number,
        AlignedRun run,
        Outline outline,
        Side side,
        Vector3 centroid,
        Axes axes,
        Kinetics kinetics,
        MicroCube cube,
        Score score,
        @Nullable Explanation explanation) {

    /** With one logit, and no explanation. */
    public Lesion(
            int number,
            AlignedRun run,
            Outline outline,
            Side side,
            Vector3 centroid,
            Axes axes,
            Kinetics kinetics,
            MicroCube cube,
            double logit) {
        this(number, run, outline, side, centroid, axes, kinetics, cube, new Score(new double[] {logit}), null);
    }

    public double volumeMl() {
        return outline.mask().volumeMl();
    }

    public double logit() {
        return score.logit();
    }

    /** Of the model's positive class, or the likeliest of more than two. */
    public double probability() {
        return score.probability();
    }
}
