package org.biolattice.model.evaluation;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A patient as a row of numbers, in which NaN is missing.
 *
 * @param label the index of her class
 */
public record Measured(String id, int label, double[] values) {

    /** What ridge models that learnt from some patients say of others. Of more than two classes, each is modelled against the rest. */
    public static List<Outcome> predict(List<Measured> learnt, List<Measured> others, int classes) {
        List<double[]> rows = learnt.stream().map(Measured::values).toList();
        List<RidgeModel> models = IntStream.range(classes == 2 ? 1 : 0, classes)
                .mapToObj(k -> RidgeModel.fit(
                        rows, learnt.stream().map(patient -> patient.label == k).toList()))
                .toList();
        return others.stream().map(patient -> patient.outcome(models)).toList();
    }

    /** Each patient as scored by a model that never saw her, in the patients' order. */
    public static List<Outcome> crossValidate(List<Measured> patients, int classes, int folds, long seed) {
        var outcomes = new Outcome[patients.size()];
        Folds.of(patients.stream().map(Measured::label).toList(), folds, seed).parallelStream()
                .forEach(held -> {
                    List<Outcome> own = predict(
                            Folds.pick(patients, Folds.besides(held, patients.size())),
                            Folds.pick(patients, held),
                            classes);
                    IntStream.range(0, held.size()).forEach(i -> outcomes[held.get(i)] = own.get(i));
                });
        return List.of(outcomes);
    }

    private Outcome outcome(List<RidgeModel> models) {
        double[] each =
                models.stream().mapToDouble(model -> model.probability(values)).toArray();
        double sum = Arrays.stream(each).sum();
        double[] probabilities = each.length == 1
                ? new double[] {1 - sum, sum}
                : Arrays.stream(each).map(value -> value / sum).toArray();
        return new Outcome(
                id,
                label,
                IntStream.range(0, probabilities.length)
                        .boxed()
                        .max(Comparator.comparingDouble(k -> probabilities[k]))
                        .orElseThrow(),
                probabilities);
    }
}
