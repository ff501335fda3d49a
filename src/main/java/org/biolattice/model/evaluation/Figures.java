package org.biolattice.model.evaluation;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a model did on some patients. A figure that these patients cannot give is null.
 *
 * @param auc with more than two classes, the mean of each class against the rest; likewise the next ones
 * @param majorityAccuracy the accuracy of always naming the commonest class among these patients
 * @param confusion a row for each true class, and a column for each named one
 */
public record Figures(
        int patients,
        @Nullable Double auc,
        @Nullable List<Double> aucInterval,
        double accuracy,
        @Nullable Double sensitivity,
        @Nullable Double specificity,
        String majorityClass,
        double majorityAccuracy,
        int[][] confusion,
        List<OfClass> classes,
        Reliability calibration,
        List<Outcome> outcomes) {

    /** One class against the rest. */
    public record OfClass(
            String name,
            int patients,
            @Nullable Double auc,
            @Nullable Double sensitivity,
            @Nullable Double specificity) {}

    public static Figures of(List<Outcome> outcomes, List<String> classNames) {
        int count = classNames.size();
        int[][] confusion = new int[count][count];
        outcomes.forEach(outcome -> confusion[outcome.label()][outcome.predicted()]++);
        List<OfClass> classes = IntStream.range(0, count)
                .mapToObj(k -> ofClass(outcomes, k, classNames.get(k)))
                .toList();
        List<Integer> reported =
                IntStream.range(count == 2 ? 1 : 0, count).boxed().toList();
        Function<Function<OfClass, @Nullable Double>, OptionalDouble> mean = figure -> reported.stream()
                .map(classes::get)
                .map(figure)
                .filter(Objects::nonNull)
                .mapToDouble(Double::doubleValue)
                .average();
        OfClass majority = Collections.max(classes, Comparator.comparingInt(OfClass::patients));
        Roc.Estimate auc = Roc.estimate(outcomes, reported);
        return new Figures(
                outcomes.size(),
                auc == null ? null : auc.value(),
                auc == null ? null : List.of(auc.low(), auc.high()),
                (double) IntStream.range(0, count).map(k -> confusion[k][k]).sum() / outcomes.size(),
                orNull(mean.apply(OfClass::sensitivity)),
                orNull(mean.apply(OfClass::specificity)),
                majority.name(),
                (double) majority.patients() / outcomes.size(),
                confusion,
                classes,
                Reliability.of(outcomes),
                outcomes);
    }

    private static OfClass ofClass(List<Outcome> outcomes, int wanted, String name) {
        Function<Boolean, OptionalDouble> rightAmong = members -> outcomes.stream()
                .filter(outcome -> (outcome.label() == wanted) == members)
                .mapToDouble(outcome -> (outcome.predicted() == wanted) == members ? 1 : 0)
                .average();
        long count =
                outcomes.stream().filter(outcome -> outcome.label() == wanted).count();
        double[] logOdds =
                outcomes.stream().mapToDouble(each -> each.logOdds(wanted)).toArray();
        Double auc = orNull(Roc.auc(logOdds, i -> outcomes.get(i).label() == wanted));
        return new OfClass(name, (int) count, auc, orNull(rightAmong.apply(true)), orNull(rightAmong.apply(false)));
    }

    private static @Nullable Double orNull(OptionalDouble value) {
        return value.isPresent() ? value.getAsDouble() : null;
    }
}
