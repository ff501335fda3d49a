package org.biolattice.analysis.lesion;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.breast.Phase;

/**
 * The thresholds of functional tumour volume, after the I-SPY trials.
 *
 * @param backgroundPercent a voxel needs this share of the box's 95th percentile before contrast
 * @param neighbours how many of a voxel's 26 neighbours must pass too
 */
public record KineticRules(
        double earlySeconds, double lateSeconds, double enhancementPercent, double backgroundPercent, int neighbours) {
    public static final KineticRules DEFAULT = new KineticRules(150, 450, 70, 60, 4);

    public KineticRules {
        if (!(earlySeconds > 0 && lateSeconds > earlySeconds && enhancementPercent >= 0 && backgroundPercent >= 0)
                || neighbours < 0
                || neighbours > 26) {
            throw new IllegalArgumentException(
                    "kinetic thresholds cannot be negative, late must follow early, and a voxel has 26 neighbours");
        }
    }

    /** Without times, the first post-contrast phase. If there are two or more, the last is kept for "late". */
    int earlyPhase(List<Phase> phases) {
        return nearest(phases, 1, Math.max(2, phases.size() - 1), earlySeconds).orElse(1);
    }

    /** Without times, the last phase. Equal to the early phase if there is no other. */
    int latePhase(List<Phase> phases) {
        return nearest(phases, earlyPhase(phases) + 1, phases.size(), lateSeconds)
                .orElse(phases.size() - 1);
    }

    private static Optional<Integer> nearest(List<Phase> phases, int first, int end, double seconds) {
        return IntStream.range(first, end)
                .boxed()
                .filter(i -> phases.get(i).seconds() != null)
                .min(Comparator.comparingDouble(
                        i -> Math.abs(requireNonNull(phases.get(i).seconds()) - seconds)));
    }
}
