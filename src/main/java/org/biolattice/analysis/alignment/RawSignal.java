package org.biolattice.analysis.alignment;

import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.checks.CheckKind;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Knows by its pixels a volume that is not the scanner's signal, whatever it is labelled. */
final class RawSignal {

    /** Interpolation leaves a few voxels a little below zero, but not one in twenty by this share of the brightest. */
    private static final double MOST_NEGATIVE = 0.02;

    /** Air, lung or suppressed fat is always in view, and far darker than this share of the brightest. */
    private static final double HIGHEST_FLOOR = 0.45;

    /** No receiver changes by more within a run. */
    private static final double GREATEST_GAIN = 4;

    /** Ghosts and averaging change the noise in air by less. */
    private static final double MOST_AIR_CHANGE = 2.5;

    private RawSignal() {}

    static void require(Volume working, Phase phase) throws UnusablePhase {
        Sample values = Sample.of(working);
        double brightest = values.percentile(99);
        if (values.percentile(5) < -MOST_NEGATIVE * Math.abs(brightest)) {
            throw notRaw(
                    phase,
                    "much of it is negative, as in a subtraction or a z-score; percentages need the values as they were scanned");
        }
        if (brightest > 0 && !Breasts.isWindow(working.grid()) && values.percentile(1) > HIGHEST_FLOOR * brightest) {
            throw notRaw(phase, "nothing in it is dark, as in a subtraction or an image whose values were shifted");
        }
    }

    /** Of a later phase, against the first with contrast. */
    static void requireLikeTheRest(PhaseComparison comparison, Phase phase) throws UnusablePhase {
        requireRepairable(comparison.gain(), phase);
        if (comparison.airBeyondGain() > MOST_AIR_CHANGE) {
            throw notRaw(
                    phase,
                    "its air is far brighter than the other phases', as in a subtraction whose values were shifted");
        }
    }

    static void requireRepairable(double gain, Phase phase) throws UnusablePhase {
        if (gain > GREATEST_GAIN || gain < 1 / GREATEST_GAIN) {
            throw notRaw(
                    phase,
                    "its tissue is " + Decimals.brief(gain)
                            + " times as bright as in the phase that it is compared with, which is more than a receiver changes");
        }
    }

    private static UnusablePhase notRaw(Phase phase, String cause) {
        return new UnusablePhase(CheckKind.NOT_RAW_SIGNAL, phase, "is not raw signal: " + cause);
    }
}
