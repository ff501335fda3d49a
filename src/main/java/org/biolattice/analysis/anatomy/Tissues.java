package org.biolattice.analysis.anatomy;

import java.io.IOException;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.analysis.surface.DepthMap;
import org.biolattice.volume.Distances;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** What each voxel of the working grid is like, in terms that depend on neither the scanner's units nor its coil. */
final class Tissues {
    /** The thinnest chest wall is two such voxels, and averaging to them quiets the noise. */
    private static final double SPACING_MM = 3;

    /** Muscle rises by less than the first share, and blood, liver and tumours by more than the second. */
    private static final double MUSCLE_RISE = 0.25;

    private static final double ORGAN_RISE = 0.55;

    final Grid grid;
    final Mask body;

    /** The smooth curve of the chest's skin. */
    final DepthMap curve;

    final Volume pre;
    final Volume post;

    /** The signal of air, which is noise alone. */
    final double air;

    /** Millimetres from the smooth curve of the chest's skin, at right angles to it; 0 in the breasts and the air. */
    final Volume depth;

    Tissues(RunAligner.Aligned aligned, Mask fineBody) throws IOException {
        Breasts breasts = aligned.run().breasts();
        pre = Resampling.coarsen(aligned.pre(), SPACING_MM);
        post = Resampling.coarsen(aligned.post(), SPACING_MM);
        grid = pre.grid();
        body = fineBody.onto(grid);
        curve = breasts.chestCurve().onto(grid);
        air = Sample.of(Sample.thinned(grid)
                        .filter(i -> !body.has(i))
                        .mapToDouble(pre::at)
                        .filter(value -> value > 0))
                .median();
        depth = Distances.to(Mask.of(grid, i -> !body.has(i) || !(curve.behindMm(i) > 0)));
    }

    /** The rise as a share of the signal before contrast. Nothing counts as darker than noise could double. */
    double rise(int index) {
        return (post.at(index) - pre.at(index)) / Math.max(Math.max(pre.at(index), 2 * air), Float.MIN_NORMAL);
    }

    /** From 0 for what rises like muscle to 1 for what rises like an organ. */
    double enhancing(int index) {
        return ramp(rise(index), MUSCLE_RISE, ORGAN_RISE);
    }

    static double ramp(double value, double from, double to) {
        return value <= from ? 0 : value >= to ? 1 : (value - from) / (to - from);
    }
}
