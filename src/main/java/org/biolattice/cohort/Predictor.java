package org.biolattice.cohort;

import java.io.IOException;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.biolattice.model.evaluation.Roc;
import org.biolattice.text.Decimals;

/** One column of numbers for a model, with a value for each patient. NaN is missing. */
record Predictor(String name, double[] values) {

    private static final int MAX_LEVELS = 30;
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+[.,]?\\d*|[.,]\\d+)(e[+-]?\\d+)?");
    private static final Map<String, Double> TRUTHS = Map.of("true", 1.0, "false", 0.0);

    /** Alone, few honest measures reach this. */
    private static final double TELLING_AUC = 0.95;

    /** Empty unless most of its filled cells are numbers. The others count as missing. */
    static Optional<Predictor> ofNumbers(String name, List<String> cells, Consumer<String> warnings) {
        double[] values = cells.stream().mapToDouble(Predictor::numberIn).toArray();
        List<String> words = cells.stream()
                .filter(cell -> !Columns.isBlank(cell) && Double.isNaN(numberIn(cell)))
                .toList();
        if (Arrays.stream(values).filter(Double::isFinite).count() <= 4L * words.size()) {
            return Optional.empty();
        }
        words.stream()
                .findFirst()
                .ifPresent(word -> warnings.accept(words.size() + " cells of " + name
                        + " are no numbers and count as missing, such as \"" + word + "\""));
        return Optional.of(new Predictor(name, values));
    }

    /** A column of 0 and 1 for each of its values. */
    static List<Predictor> ofLevels(String name, List<String> cells) throws IOException {
        List<String> levels = cells.stream()
                .filter(cell -> !Columns.isBlank(cell))
                .map(LabelRule::canonical)
                .distinct()
                .sorted()
                .toList();
        if (levels.isEmpty() || levels.size() > MAX_LEVELS) {
            throw new IOException(name
                    + (levels.isEmpty()
                            ? " is empty for these patients"
                            : " holds neither numbers nor a few categories"));
        }
        return levels.stream()
                .map(level -> new Predictor(
                        name + "=" + level,
                        cells.stream()
                                .mapToDouble(cell -> LabelRule.canonical(cell).equals(level) ? 1 : 0)
                                .toArray()))
                .toList();
    }

    static List<Predictor> of(String name, List<String> cells, Consumer<String> warnings) throws IOException {
        Optional<Predictor> numbers = ofNumbers(name, cells, warnings);
        return numbers.isPresent() ? List.of(numbers.get()) : ofLevels(name, cells);
    }

    static double[] rowOf(List<Predictor> columns, int patient) {
        return columns.stream().mapToDouble(column -> column.values[patient]).toArray();
    }

    boolean varies() {
        return Arrays.stream(values).filter(Double::isFinite).distinct().count() > 1;
    }

    /** Says so if its values alone, or their mere absence, nearly tell the class. */
    Optional<String> givesAway(List<Integer> labels) {
        int[] known = IntStream.range(0, values.length)
                .filter(i -> Double.isFinite(values[i]))
                .toArray();
        double[] absent = Arrays.stream(values)
                .map(value -> Double.isFinite(value) ? 0 : 1)
                .toArray();
        for (int label : new TreeSet<>(labels)) {
            double own = Roc.auc(
                            Arrays.stream(known).mapToDouble(i -> values[i]).toArray(),
                            i -> labels.get(known[i]) == label)
                    .orElse(0.5);
            double byAbsence = Roc.auc(absent, i -> labels.get(i) == label).orElse(0.5);
            if ((own >= TELLING_AUC || own <= 1 - TELLING_AUC) && 2 * known.length >= values.length) {
                return Optional.of(name + " alone has an AUC of " + Decimals.fixed(Math.max(own, 1 - own), 2)
                        + ", so it may give the outcome away");
            }
            if (Math.abs(byAbsence - 0.5) >= TELLING_AUC - 0.6) {
                return Optional.of(name + " is mostly missing in just one class, so it may give the outcome away");
            }
        }
        return Optional.empty();
    }

    private static double numberIn(String cell) {
        String text = Normalizer.normalize(cell, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .replace('\u2212', '-')
                .replaceAll("^'| ?%$", "");
        return NUMBER.matcher(text).matches()
                ? Double.parseDouble(text.replace(',', '.'))
                : TRUTHS.getOrDefault(text, Double.NaN);
    }
}
