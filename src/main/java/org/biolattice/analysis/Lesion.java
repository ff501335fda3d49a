package org.biolattice.analysis;

import org.biolattice.analysis.breast.AlignedRun;
import org.biolattice.analysis.lesion.Axes;
import org.biolattice.analysis.lesion.Kinetics;
import org.biolattice.analysis.lesion.Outline;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.Scorer;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;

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
        double logit) {

    public double volumeMl() {
        return outline.mask().volumeMl();
    }

    /** Of the model's positive class. */
    public double probability() {
        return Scorer.probability(logit);
    }
}
