package org.biolattice.model.evaluation;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.volume.Sample;

/**
 * A ridge logistic model with all that it learnt from its own rows: the medians that fill gaps, the scales, and the ridge.
 *
 * @param weights for each standard deviation of each column
 * @param ridge the fit minimises the summed log loss plus half this times the squared weights; the intercept is free
 */
public record RidgeModel(
        double[] medians, double[] means, double[] deviations, double[] weights, double intercept, double ridge) {

    private static final double[] RIDGES = {1000, 300, 100, 30, 10, 3, 1, 0.3};
    private static final int INNER_FOLDS = 5;
    private static final int MAX_STEPS = 50;
    private static final double TOLERANCE = 1e-7;

    /** The ridge is the one with the least loss in a cross-validation among these rows alone. A missing value is NaN. */
    public static RidgeModel fit(List<double[]> rows, List<Boolean> outcomes) {
        double[] losses = new double[RIDGES.length];
        for (List<Integer> held : Folds.of(outcomes, INNER_FOLDS, 1)) {
            List<Integer> others = Folds.besides(held, rows.size());
            for (int k = 0; k < RIDGES.length; k++) {
                RidgeModel model = fit(Folds.pick(rows, others), Folds.pick(outcomes, others), RIDGES[k]);
                losses[k] += held.stream()
                        .mapToDouble(i -> loss(model.logit(rows.get(i)), outcomes.get(i)))
                        .sum();
            }
        }
        return fit(
                rows,
                outcomes,
                RIDGES[
                        IntStream.range(0, RIDGES.length)
                                .boxed()
                                .min(Comparator.comparingDouble(k -> losses[k]))
                                .orElseThrow()]);
    }

    public static RidgeModel fit(List<double[]> rows, List<Boolean> outcomes, double ridge) {
        int columns = rows.get(0).length;
        var model = new RidgeModel(
                new double[columns], new double[columns], new double[columns], new double[columns], 0, ridge);
        IntStream.range(0, columns).forEach(column -> model.learnScale(rows, column));
        double[] solution = solve(rows.stream().map(model::standardised).toList(), outcomes, ridge);
        return new RidgeModel(
                model.medians,
                model.means,
                model.deviations,
                Arrays.copyOf(solution, columns),
                solution[columns],
                ridge);
    }

    public double logit(double[] row) {
        return intercept + dot(weights, standardised(row));
    }

    public double probability(double[] row) {
        return sigmoid(logit(row));
    }

    private void learnScale(List<double[]> rows, int column) {
        medians[column] =
                Sample.of(rows.stream().mapToDouble(row -> row[column])).median();
        means[column] =
                rows.stream().mapToDouble(row -> filled(row, column)).average().orElseThrow();
        double deviation = Math.sqrt(rows.stream()
                .mapToDouble(row -> Math.pow(filled(row, column) - means[column], 2))
                .average()
                .orElseThrow());
        deviations[column] = deviation > 1e-12 * Math.abs(means[column]) ? deviation : 1;
    }

    private double filled(double[] row, int column) {
        return Double.isFinite(row[column]) ? row[column] : medians[column];
    }

    /** It ends in a 1, for the intercept. */
    private double[] standardised(double[] row) {
        double[] values = new double[row.length + 1];
        Arrays.setAll(
                values,
                column -> column == row.length ? 1 : (filled(row, column) - means[column]) / deviations[column]);
        return values;
    }

    /** Newton's method, with each step found by conjugate gradients so that hundreds of columns need no matrix. */
    private static double[] solve(List<double[]> rows, List<Boolean> outcomes, double ridge) {
        double[] weights = new double[rows.get(0).length];
        for (int step = 0; step < MAX_STEPS; step++) {
            double[] gradient = penalty(weights, ridge);
            double[] curvatures = new double[rows.size()];
            for (int i = 0; i < rows.size(); i++) {
                double probability = sigmoid(dot(weights, rows.get(i)));
                curvatures[i] = probability * (1 - probability) + 1e-9;
                add(gradient, probability - (outcomes.get(i) ? 1 : 0), rows.get(i));
            }
            double[] move = newtonStep(rows, curvatures, ridge, gradient);
            double longest = Arrays.stream(move).map(Math::abs).max().orElseThrow();
            // Far from the optimum a whole step can overshoot.
            add(weights, -Math.min(1, 1 / longest), move);
            if (longest < TOLERANCE) {
                break;
            }
        }
        return weights;
    }

    private static double[] newtonStep(List<double[]> rows, double[] curvatures, double ridge, double[] gradient) {
        double[] move = new double[gradient.length];
        double[] residual = gradient.clone();
        double[] direction = gradient.clone();
        double size = dot(residual, residual);
        double enough = 1e-4 * size;
        for (int step = 0; step < MAX_STEPS && size > enough; step++) {
            double[] response = penalty(direction, ridge);
            for (int i = 0; i < rows.size(); i++) {
                add(response, curvatures[i] * dot(direction, rows.get(i)), rows.get(i));
            }
            double length = size / dot(direction, response);
            add(move, length, direction);
            add(residual, -length, response);
            double kept = dot(residual, residual) / size;
            size *= kept;
            Arrays.setAll(direction, k -> residual[k] + kept * direction[k]);
        }
        return move;
    }

    private static double[] penalty(double[] weights, double ridge) {
        return IntStream.range(0, weights.length)
                .mapToDouble(k -> k == weights.length - 1 ? 0 : ridge * weights[k])
                .toArray();
    }

    /** Over the length of the first. */
    private static double dot(double[] one, double[] other) {
        double sum = 0;
        for (int k = 0; k < one.length; k++) {
            sum += one[k] * other[k];
        }
        return sum;
    }

    private static void add(double[] total, double factor, double[] values) {
        for (int k = 0; k < total.length; k++) {
            total[k] += factor * values[k];
        }
    }

    private static double sigmoid(double logit) {
        return 1 / (1 + Math.exp(-Math.max(-30, Math.min(30, logit))));
    }

    private static double loss(double logit, boolean outcome) {
        return -Math.log(sigmoid(outcome ? logit : -logit));
    }
}
