package org.biolattice.analysis.measures;

import java.util.List;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.diffusion.TissueContrast;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubted;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.Explanation;
import org.biolattice.model.Score;
import org.biolattice.volume.MeshShape;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * One finding, measured and scored.
 *
 * @param number its place in the ranking, from 1; it stays the same through corrections
 * @param run the run that it was found in
 * @param confidence that the finder is right to report it; absent if something else placed it
 * @param cube as woven, before normalisation
 */
public record Lesion(
        int number,
        AlignedRun run,
        Outline outline,
        @Nullable Double confidence,
        Side side,
        Vector3 centroid,
        Position position,
        Axes axes,
        MeshShape shape,
        Kinetics kinetics,
        TissueContrast contrast,
        MicroCube cube,
        Score score,
        @Nullable Explanation explanation,
        List<Check> checks)
        implements Doubted {
    /** With those of a study's checks that concern it. */
    public Lesion judgedBy(List<Check> all) {
        List<Check> own = all.stream()
                .filter(check -> check.concernsFinding(number, side.label()))
                .toList();
        return new Lesion(
                number,
                run,
                outline,
                confidence,
                side,
                centroid,
                position,
                axes,
                shape,
                kinetics,
                contrast,
                cube,
                score,
                explanation,
                own);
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
