package org.biolattice.model.training;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.biolattice.model.Calibration;
import org.biolattice.model.Score;
import org.biolattice.model.Scorer;

/** Chooses a calibration and a threshold on validation patients. */
final class Tuning {
    /** A scale above zero keeps the patients' order, and so the AUC. */
    private static final double LEAST_SCALE = 0.01;

    private static final double WIDEST = 100;

    private Tuning() {}

    /**
     * Platt scaling for two classes, and temperature scaling for more. As in Platt's method, a class of n patients is
     * aimed at (n + 1) / (n + classes) and not at 1, so a small set that separates fully does not breed certainty.
     */
    static Calibration calibration(List<double[]> logits, int[] labels) {
        int classCount = Math.max(2, logits.get(0).length);
        int[] sizes = new int[classCount];
        Arrays.stream(labels).forEach(label -> sizes[label]++);
        ToDoubleFunction<Calibration> loss = calibration -> IntStream.range(0, labels.length)
                .mapToDouble(i -> {
                    double[] probabilities = calibration.apply(logits.get(i)).probabilities();
                    int size = sizes[labels[i]];
                    return IntStream.range(0, classCount)
                            .mapToDouble(k -> -(k == labels[i] ? size + 1.0 : 1.0)
                                    / (size + classCount)
                                    * Math.log(Math.max(Double.MIN_NORMAL, probabilities[k])))
                            .sum();
                })
                .sum();
        double centre = logits.stream().mapToDouble(logit -> logit[0]).average().orElseThrow();
        DoubleFunction<Calibration> bestWithScale = scale -> new Calibration(
                scale,
                classCount > 2
                        ? 0
                        : minimum(
                                -scale * centre - WIDEST,
                                -scale * centre + WIDEST,
                                offset -> loss.applyAsDouble(new Calibration(scale, offset))));
        return bestWithScale.apply(
                minimum(LEAST_SCALE, WIDEST, scale -> loss.applyAsDouble(bestWithScale.apply(scale))));
    }

    /** Midway between two neighbouring logits, where sensitivity plus specificity is highest; of equals, the widest gap. */
    static double threshold(List<Score> scores, int[] labels) {
        double[] sorted =
                scores.stream().mapToDouble(Score::logit).sorted().distinct().toArray();
        if (scores.get(0).logits().length > 1 || sorted.length < 2) {
            return 0.5;
        }
        long positives = Arrays.stream(labels).sum();
        Comparator<Integer> merit = Comparator.comparingLong(gap -> IntStream.range(0, labels.length)
                .filter(i -> (scores.get(i).logit() > sorted[gap]) == (labels[i] == 1))
                .mapToLong(i -> labels[i] == 1 ? labels.length - positives : positives)
                .sum());
        int best = IntStream.range(0, sorted.length - 1)
                .boxed()
                .max(merit.thenComparingDouble(gap -> sorted[gap + 1] - sorted[gap]))
                .orElseThrow();
        return Math.max(1e-9, Math.min(1 - 1e-9, Scorer.probability((sorted[best] + sorted[best + 1]) / 2)));
    }

    /** Of a convex function, by ternary search. */
    private static double minimum(double lowest, double highest, DoubleUnaryOperator function) {
        double low = lowest;
        double high = highest;
        while (high - low > 1e-4) {
            double third = (high - low) / 3;
            if (function.applyAsDouble(low + third) <= function.applyAsDouble(high - third)) {
                high -= third;
            } else {
                low += third;
            }
        }
        return (low + high) / 2;
    }
}
