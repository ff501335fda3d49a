package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Compares two phases by their pixels, at a scale of millimetres that noise and slight motion do not reach. */
final class PhaseComparison {
    private static final double SPACING_MM = 3;

    /** Gland goes on rising by this much between later phases too, but only the arrival of contrast makes tissue leap. */
    private static final double RISE = 1.25;

    private static final double LEAP = 1.75;
    private static final double LEAST_LEAPING_ML = 0.5;

    /** Of what rises, a sixth or more leaps when contrast arrives, and hardly any later. */
    private static final double LEAST_SHARE_LEAPING = 0.05;

    private static final double LEAST_SHARE_AGAINST_HEADERS = 0.15;

    /** Between later phases, under a tenth of what rises climbs by this factor. */
    private static final double CLIMB = 1.5;

    private static final double LEAST_SHARE_CLIMBING = 0.2;
    private static final double LEAST_CLIMBING_ML = 2;
    private static final double FALL = 1.15;

    /** Fat hardly enhances, so if even the steadiest tissue changes by this factor, the receiver may have done it. */
    private static final double GAIN_CHANGE = 1.2;

    /** In a dense breast nearly all tissue enhances, but the noise in air changes only with the receiver. */
    private static final double AIR_CHANGE = 1.1;

    /** A smaller change is believed if it is at least this, and the noise in air and the steadiest tissue both show it. */
    private static final double SLIGHT_CHANGE = 1.06;

    /** When contrast arrives, the heart's ghosts alone make the air up to this much brighter. */
    private static final double MOST_GHOSTING = 1.125;

    /** Suppression takes away more than this of fat's signal, and none of the noise in air. */
    private static final double FAT_SUPPRESSED = 0.6;

    private final Volume earlier;
    private final Volume later;
    /** Air and lung are so dark that noise alone would double them, so nothing counts as darker than this. */
    private final double floor;

    private final double gain;
    private final double airChange;
    private final boolean window;
    private final boolean fatTurnedDark;

    PhaseComparison(Volume earlierPhase, Volume laterPhase, Breasts breasts, boolean contrastArrives)
            throws IOException {
        earlier = Resampling.coarsen(earlierPhase, SPACING_MM);
        later = Resampling.coarsen(laterPhase, SPACING_MM);
        Grid grid = earlier.grid();
        int[] voxels = Sample.thinned(grid).toArray();
        double[] behindChestMm = Arrays.stream(voxels)
                .mapToDouble(
                        i -> breasts.behindChestMm(Math.max(0, breasts.grid().indexAt(grid.position(i)))))
                .toArray();
        Function<DoublePredicate, IntStream> where = depth -> IntStream.range(0, voxels.length)
                .filter(n -> depth.test(behindChestMm[n]))
                .map(n -> voxels[n]);
        double typical = Sample.of(where.apply(depthMm -> depthMm < 10).mapToDouble(earlier::at))
                .median();
        Sample tissue = ratios(where.apply(depthMm -> depthMm < 10).filter(i -> earlier.at(i) > typical / 2));
        // Bright fat outshines the heart, so the floor follows the noise and not the tissue.
        double noiseLevel = Sample.of(
                        where.apply(Double::isInfinite).mapToDouble(earlier::at).filter(value -> value > 0))
                .percentile(25);
        floor = Math.max(0.15 * typical, Math.min(0.6 * typical, noiseLevel > 0 ? 4 * noiseLevel : 0.3 * typical));
        // Where a scanner blanks the air, the very steadiest tissue has to stand in for it.
        double air = ratios(where.apply(Double::isInfinite).filter(i -> earlier.at(i) > 0))
                .median();
        airChange = air;
        boolean raised = tissue.percentile(25) > GAIN_CHANGE
                && (air > 0 ? air > AIR_CHANGE : tissue.percentile(10) > GAIN_CHANGE);
        boolean lowered = tissue.percentile(50) < 1 / GAIN_CHANGE;
        // Enhancement only adds, so unenhanced tissue sits a little below the middle.
        double steady = tissue.percentile(40);
        double steadiest = tissue.percentile(25);
        boolean slightlyRaised =
                air > (contrastArrives ? MOST_GHOSTING : SLIGHT_CHANGE) && steadiest > air / SLIGHT_CHANGE;
        boolean slightlyLowered = air > 0
                && air < 1 / SLIGHT_CHANGE
                && steadiest < 1 / Math.sqrt(SLIGHT_CHANGE)
                && steadiest > air / SLIGHT_CHANGE;
        window = Breasts.isWindow(grid);
        fatTurnedDark = !window && lowered && steady < FAT_SUPPRESSED && air > 1 / AIR_CHANGE;
        // A window has no air, and may be all tumour, so nothing in it shows the gain.
        gain = window ? 1 : (raised || lowered) && steady > 0 ? steady : slightlyRaised || slightlyLowered ? air : 1;
    }

    /** How much brighter the receiver made the later phase; exactly 1 unless the change is beyond doubt. */
    double gain() {
        return gain;
    }

    /** How much brighter the air is in the later phase, once the gain is undone; 0 if a scanner has blanked it. */
    double airBeyondGain() {
        return airChange / gain;
    }

    /** Whether only the later phase has fat suppression, which would pass for a lower gain. */
    boolean fatTurnedDark() {
        return fatTurnedDark;
    }

    /** Whether enough climbs to be worth a second look, be it contrast or motion. */
    boolean hasLeaps() {
        return count(earlier, later, CLIMB * gain, floor) * earlier.grid().voxelMl() >= LEAST_LEAPING_ML;
    }

    /** More is asked if the headers say that the earlier phase already has contrast. */
    boolean showsArrivalOfContrast(boolean headersDisagree) {
        // Motion makes as much tissue fall as leap, so each fall cancels leaps.
        double leaping =
                count(earlier, later, LEAP * gain, floor) - 2.0 * count(later, earlier, LEAP / gain, floor * gain);
        double leastShare = headersDisagree ? LEAST_SHARE_AGAINST_HEADERS : LEAST_SHARE_LEAPING;
        int rising = count(earlier, later, RISE * gain, floor);
        return (leaping * earlier.grid().voxelMl() >= LEAST_LEAPING_ML && leaping >= leastShare * rising)
                || (!headersDisagree && showsSlowArrival(rising))
                || (window && rising > 2 * count(later, earlier, RISE, floor));
    }

    /** Whether as much falls steeply as leaps when contrast arrives. */
    boolean showsLossOfContrast() {
        double falling =
                count(later, earlier, LEAP / gain, floor * gain) - 2.0 * count(earlier, later, LEAP * gain, floor);
        return falling * earlier.grid().voxelMl() >= LEAST_LEAPING_ML;
    }

    boolean showsNoChange() {
        return !showsArrivalOfContrast(false) && !showsLossOfContrast();
    }

    /** A slow tumour in a scan without the heart has nothing that leaps. But after the arrival, blood would be falling. */
    private boolean showsSlowArrival(int rising) {
        double climbing = count(earlier, later, CLIMB * gain, floor) - count(later, earlier, FALL / gain, floor * gain);
        return climbing * earlier.grid().voxelMl() >= LEAST_CLIMBING_ML && climbing >= LEAST_SHARE_CLIMBING * rising;
    }

    private static int count(Volume from, Volume to, double factor, double floor) {
        return (int) IntStream.range(0, from.voxels().length)
                .filter(i -> to.at(i) > factor * Math.max(from.at(i), floor))
                .count();
    }

    private Sample ratios(IntStream voxels) {
        return Sample.of(voxels.mapToDouble(i -> later.at(i) / earlier.at(i)));
    }
}
