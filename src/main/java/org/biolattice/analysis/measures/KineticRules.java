package org.biolattice.analysis.measures;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;

/**
 * The thresholds of functional tumour volume, after the I-SPY trials.
 *
 * @param backgroundPercent a voxel needs this share of the box's 95th percentile before contrast
 * @param neighbours how many of a voxel's 26 neighbours must pass too
 */
public record KineticRules(
        double earlySeconds, double lateSeconds, double enhancementPercent, double backgroundPercent, int neighbours) {
    public static final KineticRules DEFAULT = new KineticRules(150, 450, 70, 60, 4);

    /** By these factors the early phase may miss its time. A lesion rises steeply at first, and changes slowly later. */
    private static final double FURTHEST_SOONER = 4;

    private static final double FURTHEST_LATER = 2;

    private static final String NO_KINETICS =
            "PE, FTV and the curve's classes would be another phase's, and are absent";

    public KineticRules {
        if (!(earlySeconds > 0 && lateSeconds > earlySeconds && enhancementPercent >= 0 && backgroundPercent >= 0)
                || neighbours < 0
                || neighbours > 26) {
            throw new IllegalArgumentException(
                    "kinetic thresholds cannot be negative, late must follow early, and a voxel has 26 neighbours");
        }
    }

    /** Without times, the first post-contrast phase. If the last could serve as late, it is kept for that. */
    public int earlyPhase(List<Phase> phases) {
        int beforeLast = nearest(phases, IntStream.range(1, Math.max(2, phases.size() - 1)), earlySeconds)
                .orElse(1);
        return AlignedRun.isLate(phases.get(phases.size() - 1), phases.get(beforeLast))
                ? beforeLast
                : nearest(phases, IntStream.range(1, phases.size()), earlySeconds)
                        .orElse(1);
    }

    /** Without times, the last phase. Equal to the early phase if no other is late enough. */
    public int latePhase(List<Phase> phases) {
        int early = earlyPhase(phases);
        int[] late = IntStream.range(early + 1, phases.size())
                .filter(i -> AlignedRun.isLate(phases.get(i), phases.get(early)))
                .toArray();
        return nearest(phases, Arrays.stream(late), lateSeconds)
                .orElse(late.length == 0 ? early : late[late.length - 1]);
    }

    /** Says which measures the run's phases cannot give, or give only roughly. */
    public List<Check> objectionsTo(List<Phase> phases) {
        List<Check> checks = new ArrayList<>();
        String absent =
                "there is no delayed class and no SER, and FTV cannot exclude voxels that wash out below baseline";
        if (phases.size() == 2) {
            checks.add(Check.info(CheckKind.ONE_POST_CONTRAST_PHASE, "with one post-contrast phase " + absent));
        } else if (latePhase(phases) == earlyPhase(phases)) {
            checks.add(Check.warning(CheckKind.NO_LATE_PHASE, "the run ends too soon for a late phase, so " + absent));
        }
        Double early = phases.get(earlyPhase(phases)).seconds();
        if (early != null && (early < earlySeconds / FURTHEST_SOONER || early > earlySeconds * FURTHEST_LATER)) {
            checks.add(Check.warning(
                            CheckKind.NO_EARLY_PHASE,
                            "no phase was scanned near %d s; the nearest is at %d s"
                                    .formatted(Math.round(earlySeconds), Math.round(early)))
                    .fixedBy(NO_KINETICS));
        } else if (mayLackEarlyPhase(phases)) {
            checks.add(Check.warning(
                            CheckKind.NO_EARLY_PHASE,
                            "going by the phases' numbers, the early one or the first with contrast is missing")
                    .fixedBy(NO_KINETICS));
        }
        return checks;
    }

    /** Times count from the first phase with contrast, so without that one every time is wrong. */
    private boolean mayLackEarlyPhase(List<Phase> phases) {
        int early = earlyPhase(phases);
        double missedBy =
                Math.abs(Objects.requireNonNullElse(phases.get(early).seconds(), earlySeconds) - earlySeconds);
        return IntStream.range(1, phases.size()).anyMatch(i -> {
            double steps = numberOf(phases, i) - numberOf(phases, i - 1);
            Double from = phases.get(i - 1).seconds();
            Double to = phases.get(i).seconds();
            return steps > 1
                    && (i == 1
                            || (from != null
                                    && to != null
                                    && IntStream.range(1, (int) steps)
                                            .anyMatch(step -> Math.abs(from + (to - from) * step / steps - earlySeconds)
                                                    < missedBy)));
        });
    }

    /** NaN where the headers do not number the phases. */
    private static double numberOf(List<Phase> phases, int index) {
        Acquisition pre = phases.get(0).acquisition();
        Acquisition own = phases.get(index).acquisition();
        return index == 0 ? 0 : pre == null || own == null ? Double.NaN : own.phasesAfter(pre);
    }

    private static Optional<Integer> nearest(List<Phase> phases, IntStream among, double seconds) {
        return among.boxed()
                .filter(i -> phases.get(i).seconds() != null)
                .min(Comparator.comparingDouble(
                        i -> Math.abs(requireNonNull(phases.get(i).seconds()) - seconds)));
    }
}
