package org.biolattice.analysis.phases;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Where the clocks and the series' numbers put the phases in different orders, lets the pixels decide. */
public final class PhaseOrder {
    private static final double COARSE_MM = 5;

    /** The share of the scan that is blood, or enhances as fast. */
    private static final double BLOOD_PERCENTILE = 99.5;

    private PhaseOrder() {}

    /** Takes the phases in the order that the headers favour. */
    public static Checked<List<Phase>> settle(List<Phase> byClock) throws IOException {
        List<Phase> byNumber = byClock.stream()
                .sorted(Comparator.comparingInt(
                        phase -> requireNonNull(phase.acquisition()).seriesNumber()))
                .toList();
        if (byNumber.equals(byClock)) {
            return Checked.of(byClock);
        }
        List<Volume> coarse = new ArrayList<>();
        for (Phase phase : byClock) {
            Volume own = Resampling.coarsen(phase.volume(), COARSE_MM);
            coarse.add(coarse.isEmpty() ? own : Resampling.onto(coarse.get(0).grid(), own));
        }
        double[] bloodShares = bloodShares(coarse);
        if (falls(byNumber.stream()
                        .mapToDouble(phase -> bloodShares[byClock.indexOf(phase)])
                        .toArray())
                <= falls(bloodShares)) {
            return Checked.of(
                    byClock,
                    Check.info(
                                    CheckKind.ORDER_IN_DOUBT,
                                    "the series' numbers are not in the order of their other headers")
                            .fixedBy("the pixels bear out the other headers"));
        }
        return Checked.of(
                byNumber,
                Check.warning(
                                CheckKind.ORDER_IN_DOUBT,
                                "the phases' times contradict their series' numbers and the course of the contrast")
                        .fixedBy("they were taken in the order of their numbers"));
    }

    /**
     * After the first pass, contrast leaves the blood for the tissue, so blood's share of all enhancement only falls. The
     * phase that is darkest of all comes before that.
     */
    private static double[] bloodShares(List<Volume> phases) {
        Grid grid = phases.get(0).grid();
        Mask all = Mask.of(grid, i -> true);
        Volume darkest = Collections.min(phases, Comparator.comparingDouble(all::mean));
        Volume peak = Volume.of(
                grid,
                i -> phases.stream().mapToDouble(phase -> phase.at(i)).max().orElseThrow() - darkest.at(i));
        double least = Sample.of(peak).percentile(BLOOD_PERCENTILE);
        Mask blood = Mask.of(grid, i -> peak.at(i) >= least);

        return phases.stream()
                .map(phase -> phase.minus(darkest))
                .mapToDouble(rise -> all.mean(rise) > 0 ? blood.mean(rise) / all.mean(rise) : Double.POSITIVE_INFINITY)
                .toArray();
    }

    /** How many pairs are in falling order. An order that does not begin before the contrast has none. */
    private static long falls(double[] shares) {
        return Double.isFinite(shares[0])
                ? 0
                : IntStream.range(0, shares.length)
                        .flatMap(i -> IntStream.range(0, i).filter(j -> shares[j] > shares[i]))
                        .count();
    }
}
