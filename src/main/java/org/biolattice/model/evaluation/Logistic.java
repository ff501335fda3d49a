package org.biolattice.model.evaluation;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Ridge logistic regression, by Newton's method on one coefficient at a time. */
public final class Logistic {
    private static final int MAX_SWEEPS = 2000;
    private static final double TOLERANCE = 1e-5;

    private Logistic() {}

    /** The ridge draws each coefficient toward its prior. One with a sign of 1 or -1 stays on that side of 0. For an intercept, give a column of ones. */
    public static double[] fit(List<double[]> rows, IntPredicate positive, double[] prior, int[] signs, double ridge) {
        double[] weights = prior.clone();
        double[] logits = rows.stream()
                .mapToDouble(row -> IntStream.range(0, row.length)
                        .mapToDouble(k -> row[k] * prior[k])
                        .sum())
                .toArray();
        double change = 1;
        for (int sweep = 0; sweep < MAX_SWEEPS && change > TOLERANCE; sweep++) {
            change = 0;
            for (int k = 0; k < weights.length; k++) {
                double gradient = ridge * (weights[k] - prior[k]);
                double curvature = ridge;
                for (int i = 0; i < logits.length; i++) {
                    double probability = 1 / (1 + Math.exp(-logits[i]));
                    double value = rows.get(i)[k];
                    gradient += (probability - (positive.test(i) ? 1 : 0)) * value;
                    curvature += probability * (1 - probability) * value * value;
                }
                // Far from the optimum the curvature is tiny, and a whole step would overshoot.
                double step = Math.max(-0.5, Math.min(0.5, gradient / curvature));
                step = signs[k] * (weights[k] - step) < 0 ? weights[k] : step;
                weights[k] -= step;
                for (int i = 0; i < logits.length; i++) {
                    logits[i] -= step * rows.get(i)[k];
                }
                change = Math.max(change, Math.abs(step));
            }
        }
        return weights;
    }
}
