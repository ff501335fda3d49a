package org.biolattice.report.evaluation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.model.ModelCard;
import org.biolattice.model.evaluation.Figures;
import org.biolattice.model.evaluation.Reliability;
import org.biolattice.model.evaluation.Roc;
import org.biolattice.report.plots.Plot;
import org.biolattice.report.wording.Html;
import org.biolattice.report.wording.Wording;
import org.biolattice.text.Phrases;

/** An evaluation as one HTML file that needs no other and runs no script. */
final class EvaluationPage {
    private EvaluationPage() {}

    static String of(Evaluation evaluation) {
        ModelCard model = evaluation.model();
        return Html.page(
                evaluation.title(),
                Stream.concat(Stream.of(Analysis.NOTICE + " " + model.caveat()), evaluation.warnings().stream())
                        .map(Html::notice)
                        .collect(Collectors.joining()),
                Html.table(
                        evaluation.headlines().entrySet().stream()
                                .map(line -> List.of(line.getKey(), line.getValue()))
                                .toList(),
                        false),
                Html.table(evaluation.confusionTable(), true),
                "<div class=\"plots\">" + plots(evaluation) + "</div>",
                misclassified(evaluation),
                Html.paragraph("Task: " + Wording.sentence(model.task()) + " Training data: " + model.trainingData()));
    }

    /** Those that the model was surest of come first. */
    private static String misclassified(Evaluation evaluation) {
        List<String> names = evaluation.model().classNames();
        List<List<String>> rows = evaluation.figures().outcomes().stream()
                .filter(outcome -> outcome.label() != outcome.predicted())
                .sorted(Comparator.comparingDouble(outcome -> outcome.probabilities()[outcome.label()]))
                .map(outcome -> List.of(
                        outcome.patientId(),
                        names.get(outcome.label()),
                        names.get(outcome.predicted()),
                        Wording.probability(outcome.probabilities()[outcome.predicted()])))
                .toList();
        List<List<String>> table = new ArrayList<>(rows);
        table.add(0, List.of("Patient", "True class", "Predicted class", "Its probability"));
        return section("Misclassified patients", rows.isEmpty() ? "<p>None.</p>" : Html.table(table, true));
    }

    private static String plots(Evaluation evaluation) {
        return plots(evaluation.figures())
                + (evaluation.epochs().isEmpty() ? "" : section("Loss", Plot.ofLosses(evaluation.epochs())));
    }

    static String plots(Figures figures) {
        int classCount = figures.classes().size();
        Plot roc = new Plot("ROC curve", "1 − specificity", 1, "Sensitivity", 1).diagonal();
        IntStream.range(classCount == 2 ? 1 : 0, classCount)
                .forEach(k -> roc.line(
                        figures.classes().get(k).name(),
                        Roc.curve(figures.outcomes(), k),
                        Roc.Point::falsePositiveRate,
                        Roc.Point::truePositiveRate,
                        false));
        List<Reliability.Bin> bins = figures.calibration().bins();
        String counts = "Patients: " + Phrases.joined(bins, ", ", Reliability.Bin::patients);
        Plot reliability = new Plot("Calibration", "Predicted probability", 1, "Observed frequency", 1)
                .diagonal()
                .line(counts, bins, Reliability.Bin::meanProbability, Reliability.Bin::observedShare, true);
        return section("ROC curve", figures.auc() == null ? "<p>There is none with only one class.</p>" : roc.svg())
                + section("Calibration", reliability.svg());
    }

    private static String section(String title, String content) {
        return "<section><h2>" + title + "</h2>" + content + "</section>";
    }
}
