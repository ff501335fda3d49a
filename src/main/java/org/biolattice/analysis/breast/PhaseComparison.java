package org.biolattice.analysis.breast;

import java.io.IOException;
import java.util.Arrays;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Compares two phases by their pixels, at a scale of millimetres that noise and slight motion do not reach. */
final class PhaseComparison {
    private static final double SPACING_MM = 3;

    /** Contrast raises blood and tumours by far more than this; between later phases, almost nothing changes as much. */
    private static final double RISE = 1.5;

    private static final double LEAST_RISING_ML = 0.5;

    /** Motion makes as much tissue fall as rise, so enhancement must outweigh the fall. */
    private static final double RISE_OVER_FALL = 2;

    /** Fat hardly enhances, so if even the steadiest tissue changes by this factor, the receiver did it. */
    private static final double GAIN_CHANGE = 1.2;

    private final Volume earlier;
    private final Volume later;
    private final double typical;
    private final Sample ratios;

    PhaseComparison(Volume earlierPhase, Volume laterPhase, Breasts breasts) throws IOException {
        earlier = Resampling.coarsen(earlierPhase, SPACING_MM);
        later = Resampling.coarsen(laterPhase, SPACING_MM);
        Grid grid = earlier.grid();
        int[] breast = Sample.thinned(grid)
                .filter(i -> breasts.behindChestMm(Math.max(0, breasts.grid().indexAt(grid.position(i)))) < 10)
                .toArray();
        typical = Sample.of(Arrays.stream(breast).mapToDouble(earlier::at)).median();
        ratios = Sample.of(Arrays.stream(breast)
                .filter(i -> earlier.at(i) > typical / 2)
                .mapToDouble(i -> later.at(i) / earlier.at(i)));
    }

    /** How much brighter the receiver made the later phase; exactly 1 unless the change is beyond doubt. */
    double gain() {
        boolean changed = ratios.percentile(25) > GAIN_CHANGE || ratios.percentile(75) < 1 / GAIN_CHANGE;
        // Enhancement only adds, so unenhanced tissue sits a little below the middle.
        return changed && ratios.percentile(40) > 0 ? ratios.percentile(40) : 1;
    }

    boolean showsEnhancement() {
        double gain = gain();
        int rising = 0;
        int falling = 0;
        for (int i = 0; i < earlier.voxels().length; i++) {
            double before = earlier.at(i);
            double after = later.at(i) / gain;
            // Air and lung are so dark that noise alone would double them.
            rising += after > RISE * Math.max(before, 0.6 * typical) ? 1 : 0;
            falling += before > RISE * Math.max(after, 0.6 * typical) ? 1 : 0;
        }
        return rising * earlier.grid().voxelMl() >= LEAST_RISING_ML && rising > RISE_OVER_FALL * falling;
    }
}
