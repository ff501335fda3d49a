package org.biolattice.cli.research;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.biolattice.cli.options.DeviceOption;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.LabelledCohort;
import org.biolattice.cohort.ModelEvaluation;
import org.biolattice.model.Scorer;
import org.biolattice.model.training.TrainingRecord;
import org.biolattice.report.evaluation.Evaluation;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "evaluate", sortOptions = false, description = "Measure a model on labelled cubes.")
public final class EvaluateCommand extends Subcommand {
    @Mixin
    private LabelOptions labels;

    @Option(names = "--model", paramLabel = "MODEL", description = "A model folder (default: the bundled model).")
    private @Nullable Path model;

    @Option(
            names = "--split",
            paramLabel = "PART",
            description =
                    "Which patients: all, unseen, or the model's test, validation or training split (default: all).")
    private ModelEvaluation.Part part = ModelEvaluation.Part.ALL;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Also write evaluation.json, and evaluation.html with plots.")
    private @Nullable Path out;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private DeviceOption device;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Override
    protected void run() throws IOException {
        fromOptions(labels::checked);
        var cubes = new CubeFolder(labels.cubes);
        List<String> warnings = new ArrayList<>();
        Evaluation evaluation;
        try (Scorer scorer = device.load(model);
                ProgressReport progress = progressOptions.open(err())) {
            var judge = new ModelEvaluation(scorer, model == null ? Optional.empty() : TrainingRecord.read(model));
            LabelledCohort cohort = judge.cohort(
                    cubes, labels.table, labels.column, labels.rule, LabelOptions.remarks(err(), warnings));
            evaluation = judge.evaluate(
                    cohort,
                    part,
                    warnings,
                    (done, total) -> progress.update(done, total, "Cube " + done + " of " + total, List.of()));
        }
        if (out != null) {
            evaluation.writeTo(out);
        }
        print(out(), err(), evaluation, warnings.size(), json);
        err().println(
                        out == null
                                ? "For a page with plots, add --out DIR"
                                : "The page is " + out.resolve(Evaluation.PAGE_FILE));
    }

    static void print(PrintWriter out, PrintWriter err, Evaluation evaluation, int warningsTold, boolean json) {
        evaluation.warnings().stream()
                .skip(warningsTold)
                .forEach(warning -> err.println("warning: " + Causes.oneLine(warning)));
        out.println(json ? evaluation.json().toPrettyString() : evaluation.text());
    }
}
