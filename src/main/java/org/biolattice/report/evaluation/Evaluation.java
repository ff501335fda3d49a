package org.biolattice.report.evaluation;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analysis;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;
import org.biolattice.model.ModelCard;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.model.training.Epoch;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.jspecify.annotations.Nullable;

/**
 * A model's figures, and what must be known to trust them.
 *
 * @param subject which patients they are about, in words
 * @param unseen the figures without the patients that the model was trained or tuned on, if some were
 */
public record Evaluation(
        ModelCard model,
        String subject,
        Figures figures,
        List<String> warnings,
        @Nullable Figures unseen,
        @Nullable CrossValidation crossValidation,
        List<Epoch> epochs,
        List<Baseline> baselines) {
    public static final String JSON_FILE = "evaluation.json";
    public static final String PAGE_FILE = "evaluation.html";

    /** The pooled figures take each patient as scored by the fold that left them out */
    public record CrossValidation(Figures pooled, List<Figures> folds) {}

    /**
     * A ridge logistic model beside the network, on the same patients.
     *
     * @param difference the network's AUC minus its own
     */
    public record Baseline(
            String name,
            List<String> columns,
            @Nullable Double auc,
            @Nullable List<Double> aucInterval,
            double difference,
            List<Double> differenceInterval) {

        String verdict() {
            String which = differenceInterval.get(0) > 0
                    ? "better"
                    : differenceInterval.get(1) < 0 ? "worse" : "not shown to differ";
            return "%s. The network is %s: %+.3f (95%% interval %+.3f to %+.3f)"
                    .formatted(number(auc), which, difference, differenceInterval.get(0), differenceInterval.get(1));
        }
    }

    /** Scripts depend on these keys: add to them, but never rename one. */
    public ObjectNode json() {
        ObjectNode json = JsonFiles.object()
                .put("notice", Analysis.NOTICE)
                .put("model", model.name())
                .put("caveat", model.caveat())
                .put("subject", subject)
                .put("threshold", model.classNames().size() == 2 ? model.threshold() : null);
        model.classNames().forEach(json.putArray("classNames")::add);
        warnings.forEach(json.putArray("warnings")::add);
        json.setAll(JsonFiles.tree(figures));
        json.set("unseen", unseen == null ? null : JsonFiles.tree(unseen));
        json.set("crossValidation", crossValidation == null ? null : JsonFiles.tree(crossValidation));
        json.putArray("epochs").addAll(epochs.stream().map(JsonFiles::tree).toList());
        json.set("baselines", JsonFiles.array(baselines));
        return json;
    }

    public void writeTo(Path folder) throws IOException {
        Files.createDirectories(folder);
        JsonFiles.write(folder.resolve(JSON_FILE), json());
        WholeFile.write(
                folder.resolve(PAGE_FILE),
                out -> out.write(EvaluationPage.of(this).getBytes(UTF_8)));
    }

    /** Without the warnings, which belong on standard error. */
    public String text() {
        List<String> lines = new ArrayList<>(List.of(title(), ""));
        headlines().forEach((name, value) -> lines.add("%-26s %s".formatted(name, value)));
        lines.add("");
        List<List<String>> table = confusionTable();
        int[] widths = IntStream.range(0, table.get(0).size())
                .map(column -> table.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        table.forEach(row -> lines.add(IntStream.range(0, widths.length)
                .mapToObj(column -> ("%" + (column == 0 ? "-" : "") + widths[column] + "s").formatted(row.get(column)))
                .collect(Collectors.joining("  "))));
        lines.addAll(List.of("", model.caveat(), Analysis.NOTICE));
        return String.join("\n", lines);
    }

    String title() {
        return model.name() + " on " + subject;
    }

    Map<String, String> headlines() {
        boolean binary = model.classNames().size() == 2;
        String of = binary
                ? " for \"" + model.positiveClass() + "\" at a threshold of " + Decimals.brief(model.threshold())
                : ", the mean of the classes";
        Map<String, String> lines = new LinkedHashMap<>();
        lines.put(
                "AUC",
                auc(figures) + (binary || figures.auc() == null ? "" : ", the mean of each class against the rest"));
        if (unseen != null) {
            lines.put("AUC on the " + unseen.patients() + " unseen", auc(unseen));
        }
        baselines.forEach(baseline -> lines.put("AUC of " + baseline.name, baseline.verdict()));
        lines.put("Accuracy", number(figures.accuracy()));
        lines.put(
                "Majority-class baseline",
                number(figures.majorityAccuracy()) + ", by always naming \"" + figures.majorityClass() + "\"");
        lines.put("Sensitivity", number(figures.sensitivity()) + of);
        lines.put("Specificity", number(figures.specificity()));
        lines.put("Calibration", calibration(figures));
        if (crossValidation != null) {
            lines.put(
                    "Cross-validated AUC",
                    auc(crossValidation.pooled()) + " on "
                            + crossValidation.pooled().patients() + " patients outside the test split");
            lines.put("AUC of each fold", Phrases.joined(crossValidation.folds(), ", ", fold -> number(fold.auc())));
        }
        return lines;
    }

    /** With its header row. */
    List<List<String>> confusionTable() {
        List<List<String>> rows = new ArrayList<>();
        rows.add(new ArrayList<>(List.of("True class")));
        model.classNames().forEach(name -> rows.get(0).add("Predicted " + name));
        rows.get(0).addAll(List.of("Sensitivity", "AUC"));
        for (int k = 0; k < figures.classes().size(); k++) {
            Figures.OfClass own = figures.classes().get(k);
            List<String> row = new ArrayList<>(List.of(own.name()));
            Arrays.stream(figures.confusion()[k]).forEach(count -> row.add(String.valueOf(count)));
            row.addAll(List.of(number(own.sensitivity()), number(own.auc())));
            rows.add(row);
        }
        return rows;
    }

    static String calibration(Figures figures) {
        return "Brier score " + number(figures.calibration().brierScore()) + "; expected error "
                + number(figures.calibration().expectedError());
    }

    static String auc(Figures figures) {
        List<Double> interval = figures.aucInterval();
        return interval == null
                ? "undefined, since only one class is present"
                : "%s (95%% interval %s to %s)"
                        .formatted(number(figures.auc()), number(interval.get(0)), number(interval.get(1)));
    }

    private static String number(@Nullable Double value) {
        return value == null ? "undefined" : Decimals.fixed(value, 3);
    }
}
