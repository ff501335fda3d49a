package org.biolattice.cli.research;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.biolattice.cli.options.DeviceOption;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.Comparisons;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.LabelTable;
import org.biolattice.cohort.LabelledCohort;
import org.biolattice.cohort.ModelTraining;
import org.biolattice.cube.Recipe;
import org.biolattice.model.training.Epoch;
import org.biolattice.model.training.Fit;
import org.biolattice.report.evaluation.Evaluation;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "train",
        sortOptions = false,
        description = "Train a model on cubes, and measure it on patients that it never saw. Run it again to resume.")
public final class TrainCommand extends Subcommand {
    @Mixin
    private LabelOptions labels;

    @Option(names = "--out", required = true, paramLabel = "MODEL", description = "The model folder to write.")
    private Path out;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The name that results give the model (default: the folder's).")
    private @Nullable String name;

    @Option(names = "--overwrite", description = "Start afresh, replacing the run or model that the folder holds.")
    private boolean overwrite;

    @Option(names = "--json", description = "Print the figures as JSON.")
    private boolean json;

    @Option(
            names = "--clinical-columns",
            split = ",",
            paramLabel = "HEADER",
            description = "Also compare the network with a ridge logistic model on these columns.")
    private List<String> clinicalColumns = new ArrayList<>();

    @Option(
            names = "--clinical",
            paramLabel = "TABLE",
            description = "The table with those columns and the sites (default: that of the labels).")
    private @Nullable Path clinical;

    @Option(
            names = "--site-column",
            paramLabel = "HEADER",
            description = "Where each patient was scanned (default: a column such as Site or Collection).")
    private @Nullable String siteColumn;

    @Option(
            names = "--test-site",
            paramLabel = "NAME",
            description = "Keep this site's patients aside as the test split.")
    private @Nullable String testSite;

    @Mixin
    private HyperparameterOptions hyperparameters;

    @Mixin
    private DeviceOption device;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Override
    protected void run() throws IOException {
        // Wrong usage is told before any file is read.
        int epochs = fromOptions(() -> hyperparameters.experiment(Recipe.DEFAULT, List.of()))
                .plan()
                .epochs();
        String modelName = fromOptions(() -> ModelCommand.nameFor(name, out));
        fromOptions(labels::checked);
        if (clinical != null && clinicalColumns.isEmpty() && siteColumn == null && testSite == null) {
            throw wrongUsage("--clinical goes with --clinical-columns, --site-column or --test-site");
        }
        List<String> warnings = new ArrayList<>();
        LabelledCohort cohort = LabelledCohort.join(
                new CubeFolder(labels.cubes),
                LabelTable.read(labels.table, labels.column),
                labels.rule,
                LabelOptions.remarks(err(), warnings));
        Recipe recipe = cohort.recipe(hyperparameters.normalisation);
        var wanted = new Comparisons.Wanted(
                Objects.requireNonNullElse(clinical, labels.table), clinicalColumns, siteColumn, testSite);
        var comparisons = new Comparisons(cohort, wanted, LabelOptions.remarks(err(), warnings)::warn);
        var training = new ModelTraining(
                cohort, hyperparameters.experiment(recipe, cohort.rule().classNames()), comparisons, out);
        err().printf(
                        "Training on %d patients, choosing on %d and testing on %d, on the %s%n",
                        training.split().training().size(),
                        training.split().validation().size(),
                        training.split().test().size(),
                        device.processor.resolveForTraining().name());
        Evaluation evaluation;
        try (ProgressReport progress = progressOptions.open(err())) {
            evaluation = training.run(
                    modelName,
                    device.processor,
                    overwrite,
                    warnings,
                    (fold, before, total) -> new Narrator(
                            progress, fold.isEmpty() ? "Epoch " : "In " + fold + ", epoch ", epochs, before, total));
        }
        EvaluateCommand.print(out(), err(), evaluation, warnings.size(), json);
        err().println("The model is in " + out + ", with its figures in " + Evaluation.PAGE_FILE
                + ". To serve it: biolattice serve --model " + out);
    }

    private record Narrator(ProgressReport progress, String prefix, int epochs, int stepsBefore, int stepsInAll)
            implements Fit.Listener {
        @Override
        public void stepped(List<Epoch> done, int stepsDone, double loss) {
            String text = epoch(done.size() + 1) + "loss " + Decimals.fixed(loss, 4);
            progress.update(stepsBefore + stepsDone, stepsInAll, text, done);
        }

        @Override
        public void epochEnded(List<Epoch> done) {
            Epoch last = done.get(done.size() - 1);
            progress.milestone(
                    progress.latest().done(),
                    stepsInAll,
                    epoch(last.number()) + "loss " + Decimals.fixed(last.trainingLoss(), 4) + ", validation loss "
                            + Decimals.fixed(last.validationLoss(), 4)
                            + (Epoch.best(done).equals(last) ? " (the best so far)" : ""),
                    done);
        }

        @Override
        public void resumed(List<Epoch> done, int stepsDone) {
            progress.passOver(stepsDone);
            progress.milestone(
                    stepsBefore + stepsDone, stepsInAll, epoch(done.size()) + "resuming from its checkpoint", done);
        }

        private String epoch(int number) {
            return prefix + number + " of " + epochs + ": ";
        }
    }
}
