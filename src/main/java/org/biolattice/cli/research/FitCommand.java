package org.biolattice.cli.research;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.TableFit;
import org.biolattice.report.evaluation.FitReport;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "fit",
        sortOptions = false,
        description = "Fit a ridge logistic model to tables that are joined by patient, and cross-validate it.")
public final class FitCommand extends Subcommand {

    @Parameters(
            arity = "1..*",
            paramLabel = "TABLE",
            description = "Tables (xlsx or CSV) with a row for each patient, such as patients.csv and a clinical one.")
    private List<Path> tables = new ArrayList<>();

    @Option(
            names = "--outcome",
            required = true,
            paramLabel = "COLUMN",
            description = "The column to predict, which has two classes.")
    private String outcome;

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "HEADER",
            description =
                    "What to predict it from; a column of words gives one for each (default: all other columns of numbers).")
    private List<String> columns = new ArrayList<>();

    @Option(
            names = "--label-rule",
            paramLabel = "RULE",
            description = "Which of the outcome's values make which class, as in 'low=0,1;high=*;skip=9'.")
    private @Nullable String rule;

    @Option(names = "--folds", paramLabel = "K", description = "Default: ${DEFAULT-VALUE}.")
    private int folds = 5;

    @Option(names = "--seed", paramLabel = "N", description = "Of the folds (default: ${DEFAULT-VALUE}).")
    private long seed = 42;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Where fit.json, and fit.html with plots, go.")
    private Path out;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Override
    protected void run() throws IOException {
        FitReport report = fromOptions(() -> new TableFit(tables, outcome, columns, rule, folds, seed))
                .run();
        report.warnings().forEach(warning -> err().println("warning: " + Causes.oneLine(warning)));
        report.writeTo(out);
        out().println(json ? report.json().toPrettyString() : report.text());
        err().println("The page is " + out.resolve(FitReport.PAGE_FILE));
    }
}
