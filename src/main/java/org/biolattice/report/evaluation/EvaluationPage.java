package org.biolattice.report.evaluation;

import static org.biolattice.report.evaluation.Plot.escaped;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.model.ModelCard;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.model.evaluation.Reliability;
import org.biolattice.model.evaluation.Roc;
import org.biolattice.report.wording.Wording;

/** An evaluation as one HTML file that needs no other and runs no script. */
final class EvaluationPage {
    private static final String PAGE = """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>%1$s</title>
            <link rel="icon" href="data:,">
            <style>
            body { margin: 1.5rem auto; max-width: 72rem; padding: 0 1.5rem; background: #14171c; color: #e8eaed; font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
            h1, h2 { font-weight: 500; } h2 { font-size: 1.2rem; }
            table { margin: 1.5rem 0; border-collapse: collapse; }
            th, td { padding: .35rem 2rem .35rem 0; border-bottom: 1px solid #39414b; text-align: left; }
            th { color: #9aa3ad; font-weight: 400; }
            .notice { color: #ffd23f; }
            .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(19rem, 1fr)); gap: 1.5rem; }
            </style>
            <h1>%1$s</h1>
            %2$s
            %3$s
            %4$s
            <div class="plots">%5$s</div>
            <p>%6$s</p>
            </html>
            """;

    private EvaluationPage() {}

    static String of(Evaluation evaluation) {
        ModelCard model = evaluation.model();
        return PAGE.formatted(
                escaped(evaluation.title()),
                Stream.concat(Stream.of(Analysis.NOTICE + " " + model.caveat()), evaluation.warnings().stream())
                        .map(text -> "<p class=\"notice\">" + escaped(Wording.sentence(text)) + "</p>")
                        .collect(Collectors.joining()),
                table(
                        evaluation.headlines().entrySet().stream()
                                .map(line -> List.of(line.getKey(), line.getValue()))
                                .toList(),
                        false),
                table(evaluation.confusionTable(), true),
                plots(evaluation),
                escaped("Task: " + Wording.sentence(model.task()) + " Training data: " + model.trainingData()));
    }

    private static String plots(Evaluation evaluation) {
        Figures figures = evaluation.figures();
        int classCount = figures.classes().size();
        Plot roc = new Plot("ROC curve", "1 − specificity", 1, "Sensitivity", 1).diagonal();
        IntStream.range(classCount == 2 ? 1 : 0, classCount)
                .forEach(k -> roc.line(
                        figures.classes().get(k).name(),
                        Roc.curve(figures.outcomes(), k),
                        Roc.Point::falsePositiveRate,
                        Roc.Point::truePositiveRate,
                        false));
        Plot reliability = new Plot("Calibration", "Probability given", 1, "Share that was so", 1)
                .diagonal()
                .line(
                        "Patients at each point: "
                                + figures.calibration().bins().stream()
                                        .map(bin -> String.valueOf(bin.patients()))
                                        .collect(Collectors.joining(", ")),
                        figures.calibration().bins(),
                        Reliability.Bin::meanProbability,
                        Reliability.Bin::observedShare,
                        true);
        return section("ROC curve", figures.auc() == null ? "<p>There is none with only one class.</p>" : roc.svg())
                + section("Calibration", reliability.svg())
                + (evaluation.epochs().isEmpty() ? "" : section("Loss", Plot.ofLosses(evaluation.epochs())));
    }

    private static String section(String title, String content) {
        return "<section><h2>" + title + "</h2>" + content + "</section>";
    }

    private static String table(List<List<String>> rows, boolean headed) {
        var html = new StringBuilder("<table>");
        for (int row = 0; row < rows.size(); row++) {
            html.append("<tr>");
            for (int column = 0; column < rows.get(row).size(); column++) {
                html.append("<%1$s>%2$s</%1$s>"
                        .formatted(
                                column == 0 || (headed && row == 0) ? "th" : "td",
                                escaped(rows.get(row).get(column))));
            }
            html.append("</tr>");
        }
        return html + "</table>";
    }
}
