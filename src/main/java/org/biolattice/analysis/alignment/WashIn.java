package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/**
 * When contrast arrives in a run of many quick phases, where no phase need differ much from the one before.
 *
 * @param baseline the last phase before the signal rises
 * @param peak the phase in which it is highest
 */
record WashIn(int baseline, int peak) {
    private static final int MIN_PHASES = 10;
    private static final double SPACING_MM = 4.5;

    /** The curve is that of the voxels that rise most: blood, or a lesion. */
    private static final double RISING_PERCENTILE = 99.8;

    /** Of the whole rise. */
    private static final double ONSET_SHARE = 0.04;

    interface Reader {
        Volume read(Phase phase) throws IOException;
    }

    /** Empty for a run of few phases. */
    static Optional<WashIn> of(List<Phase> phases, Reader reader) throws IOException {
        if (phases.size() < MIN_PHASES) {
            return Optional.empty();
        }
        Volume first = Resampling.coarsen(reader.read(phases.get(0)), SPACING_MM);
        Reader rise = phase -> Resampling.onto(first.grid(), Resampling.coarsen(reader.read(phase), SPACING_MM))
                .minus(first);
        Volume whole = rise.read(phases.get(phases.size() - 1));
        double level = Sample.of(whole).percentile(RISING_PERCENTILE);
        Mask rising = Mask.of(first.grid(), i -> whole.at(i) >= level);
        List<Double> curve = new ArrayList<>();
        for (Phase phase : phases) {
            curve.add(rising.mean(rise.read(phase)));
        }
        int peak = curve.indexOf(Collections.max(curve));
        int baseline = peak;
        while (baseline > 0 && curve.get(baseline) > ONSET_SHARE * curve.get(peak)) {
            baseline--;
        }
        return peak == 0 ? Optional.empty() : Optional.of(new WashIn(baseline, peak));
    }
}
