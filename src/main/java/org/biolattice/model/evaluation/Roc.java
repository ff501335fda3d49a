package org.biolattice.model.evaluation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Sample;
import org.jspecify.annotations.Nullable;

/** The receiver operating characteristic. */
public final class Roc {
    private static final int RESAMPLES = 2000;
    private static final long SEED = 42;

    /** An estimate with its 95% interval. */
    public record Estimate(double value, double low, double high) {}

    public record Point(double falsePositiveRate, double truePositiveRate) {}

    private Roc() {}

    /** The chance that a positive outranks a negative, ties counting half; empty if either kind is absent. */
    public static OptionalDouble auc(double[] scores, IntPredicate positive) {
        List<Point> curve = curve(scores, positive);
        return curve.isEmpty()
                ? OptionalDouble.empty()
                : OptionalDouble.of(IntStream.range(1, curve.size())
                        .mapToDouble(i -> (curve.get(i).falsePositiveRate()
                                        - curve.get(i - 1).falsePositiveRate())
                                * (curve.get(i).truePositiveRate()
                                        + curve.get(i - 1).truePositiveRate())
                                / 2)
                        .sum());
    }

    /** One class against the rest; empty if either is absent. */
    public static List<Point> curve(List<Outcome> outcomes, int wanted) {
        return curve(scores(outcomes, wanted), i -> outcomes.get(i).label() == wanted);
    }

    /**
     * The mean AUC of the wanted classes that are present, each against the rest. The interval is a percentile
     * bootstrap that resamples patients within each class. Null if fewer than two classes are present.
     */
    static @Nullable Estimate estimate(List<Outcome> outcomes, List<Integer> wanted) {
        OptionalDouble value = meanAuc(outcomes, wanted);
        if (value.isEmpty()) {
            return null;
        }
        return bootstrap(
                outcomes, drawn -> meanAuc(Folds.pick(outcomes, drawn), wanted).orElseThrow());
    }

    /** By how much one model's AUC exceeds another's. Both lists have the same patients in the same order, who are resampled together. */
    public static Estimate difference(List<Outcome> one, List<Outcome> other) {
        int classes = one.get(0).probabilities().length;
        List<Integer> wanted =
                IntStream.range(classes == 2 ? 1 : 0, classes).boxed().toList();
        return bootstrap(
                one,
                drawn -> meanAuc(Folds.pick(one, drawn), wanted).orElseThrow()
                        - meanAuc(Folds.pick(other, drawn), wanted).orElseThrow());
    }

    private static Estimate bootstrap(List<Outcome> outcomes, ToDoubleFunction<List<Integer>> figure) {
        List<Integer> all = IntStream.range(0, outcomes.size()).boxed().toList();
        Map<Integer, List<Integer>> byClass =
                all.stream().collect(Collectors.groupingBy(i -> outcomes.get(i).label()));
        var random = new Random(SEED);
        double[] resampled = new double[RESAMPLES];
        for (int i = 0; i < RESAMPLES; i++) {
            List<Integer> drawn = new ArrayList<>();
            byClass.values()
                    .forEach(group -> random.ints(group.size(), 0, group.size()).forEach(n -> drawn.add(group.get(n))));
            resampled[i] = figure.applyAsDouble(drawn);
        }
        Sample sample = Sample.of(Arrays.stream(resampled));
        return new Estimate(
                Decimals.round(figure.applyAsDouble(all), 6),
                Decimals.round(sample.percentile(2.5), 6),
                Decimals.round(sample.percentile(97.5), 6));
    }

    private static OptionalDouble meanAuc(List<Outcome> outcomes, List<Integer> wanted) {
        return wanted.stream()
                .flatMapToDouble(k ->
                        auc(scores(outcomes, k), i -> outcomes.get(i).label() == k).stream())
                .average();
    }

    private static double[] scores(List<Outcome> outcomes, int wanted) {
        return outcomes.stream().mapToDouble(outcome -> outcome.logOdds(wanted)).toArray();
    }

    private static List<Point> curve(double[] scores, IntPredicate positive) {
        double[] positives = IntStream.range(0, scores.length)
                .filter(positive)
                .mapToDouble(i -> scores[i])
                .sorted()
                .toArray();
        double[] negatives = IntStream.range(0, scores.length)
                .filter(positive.negate())
                .mapToDouble(i -> scores[i])
                .sorted()
                .toArray();
        if (positives.length == 0 || negatives.length == 0) {
            return List.of();
        }
        List<Point> points = new ArrayList<>(List.of(new Point(0, 0)));
        for (int p = positives.length, n = negatives.length; p + n > 0; ) {
            double highest = Math.max(
                    p > 0 ? positives[p - 1] : Double.NEGATIVE_INFINITY,
                    n > 0 ? negatives[n - 1] : Double.NEGATIVE_INFINITY);
            while (p > 0 && !(positives[p - 1] < highest)) {
                p--;
            }
            while (n > 0 && !(negatives[n - 1] < highest)) {
                n--;
            }
            points.add(new Point(1 - (double) n / negatives.length, 1 - (double) p / positives.length));
        }
        return points;
    }
}
