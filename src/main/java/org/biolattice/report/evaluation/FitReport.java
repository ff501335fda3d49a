package org.biolattice.report.evaluation;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.report.wording.Html;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;

/**
 * A model on tables: its cross-validated figures, and its coefficients from all patients.
 *
 * @param unmatched the patients who are not in every table, by the table that has them
 */
public record FitReport(
        String outcome,
        List<String> classNames,
        Figures figures,
        int folds,
        double intercept,
        double ridge,
        List<Column> columns,
        Map<String, List<String>> unmatched,
        List<String> warnings) {

    public static final String JSON_FILE = "fit.json";
    public static final String PAGE_FILE = "fit.html";

    private static final int PRINTED_COLUMNS = 10;

    /**
     * One column's part in the model.
     *
     * @param coefficient the change in log odds for each standard deviation
     * @param median what stands in for each of the missing values
     */
    public record Column(String name, double coefficient, double mean, double deviation, double median, int missing) {}

    /** Scripts depend on these keys: add to them, but never rename one. */
    public ObjectNode json() {
        ObjectNode json = JsonFiles.object()
                .put("notice", Analysis.NOTICE)
                .put("outcome", outcome)
                .put("folds", folds)
                .put("ridge", ridge)
                .put("intercept", intercept);
        classNames.forEach(json.putArray("classNames")::add);
        warnings.forEach(json.putArray("warnings")::add);
        ObjectNode coefficients = json.putObject("coefficients");
        columns.forEach(column -> coefficients.put(column.name, column.coefficient));
        json.set("columns", JsonFiles.array(columns));
        json.set("unmatched", JsonFiles.tree(unmatched));
        return json.setAll(JsonFiles.tree(figures));
    }

    public void writeTo(Path folder) throws IOException {
        Files.createDirectories(folder);
        JsonFiles.write(folder.resolve(JSON_FILE), json());
        String page = Html.page(
                title(),
                Stream.concat(Stream.of(Analysis.NOTICE), warnings.stream())
                        .map(Html::notice)
                        .collect(Collectors.joining()),
                Html.table(headlines(), false),
                "<div class=\"plots\">" + EvaluationPage.plots(figures) + "</div>",
                "<h2>Coefficients</h2>",
                Html.paragraph(
                        "From all patients, the strongest first. The ridge draws them toward 0, and columns that go together share their weight, so they are no effects."),
                Html.table(
                        Stream.concat(
                                        Stream.of(List.of(
                                                "Column",
                                                "Log odds for each SD",
                                                "Odds ratio",
                                                "Mean",
                                                "SD",
                                                "Missing")),
                                        strongest().map(FitReport::cellsOf))
                                .toList(),
                        true),
                Phrases.joined(
                        unmatched.entrySet(),
                        "",
                        table -> "<h2>Unmatched in " + Html.escaped(Folders.nameOf(Path.of(table.getKey()))) + "</h2>"
                                + Html.paragraph(String.join(", ", table.getValue()))));
        WholeFile.write(folder.resolve(PAGE_FILE), out -> out.write(page.getBytes(UTF_8)));
    }

    public String text() {
        List<String> lines = new ArrayList<>(List.of(title(), ""));
        headlines().forEach(line -> lines.add("%-14s %s".formatted(line.get(0), line.get(1))));
        lines.addAll(List.of("", "The strongest columns, in log odds for each standard deviation:"));
        strongest()
                .limit(PRINTED_COLUMNS)
                .forEach(column -> lines.add(
                        "%8s  %s".formatted(Decimals.fixed(column.coefficient, 3), Causes.oneLine(column.name))));
        lines.addAll(List.of("", Analysis.NOTICE));
        return String.join("\n", lines);
    }

    private String title() {
        return Causes.oneLine(outcome + " \"" + classNames.get(1) + "\" from " + columns.size()
                + (columns.size() == 1 ? " column" : " columns"));
    }

    private List<List<String>> headlines() {
        return List.of(
                List.of(
                        "Patients",
                        figures.patients() + ", of whom "
                                + figures.classes().get(1).patients() + " are \"" + classNames.get(1) + "\""),
                List.of("AUC", Evaluation.auc(figures) + ", in " + folds + " folds"),
                List.of("Calibration", Evaluation.calibration(figures)),
                List.of("Ridge", Decimals.brief(ridge)));
    }

    private Stream<Column> strongest() {
        return columns.stream().sorted(Comparator.comparingDouble(column -> -Math.abs(column.coefficient)));
    }

    private static List<String> cellsOf(Column column) {
        return List.of(
                column.name,
                Decimals.fixed(column.coefficient, 3),
                Decimals.fixed(Math.exp(column.coefficient), 2),
                Decimals.brief(column.mean),
                Decimals.brief(column.deviation),
                String.valueOf(column.missing));
    }
}
