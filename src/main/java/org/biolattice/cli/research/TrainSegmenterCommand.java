package org.biolattice.cli.research;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.Finder;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.cli.options.SiteOptions;
import org.biolattice.cli.options.ThreadsOption;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.networks.Proposals;
import org.biolattice.cohort.networks.SegmenterTraining;
import org.biolattice.cohort.validation.Truth;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.ModelCard;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "train-segmenter",
        sortOptions = false,
        description =
                "Train the finder on a cohort with known boxes or masks, for --segmenter. Run it again to resume.")
public final class TrainSegmenterCommand extends Subcommand {
    @Parameters(
            paramLabel = "COHORT",
            description = "A folder of patients, at any depth, or the imagesTr of an export.")
    private Path cohort;

    @Option(
            names = "--truth",
            required = true,
            paramLabel = "TABLE|FOLDER",
            description = "A table of boxes by patient ID (xlsx or CSV), or a folder of masks.")
    private Path truth;

    @Option(names = "--out", required = true, paramLabel = "DIR", description = "The segmenter's folder.")
    private Path out;

    @Option(
            names = "--from",
            paramLabel = "DIR",
            description = "Go on from this earlier one, not from the bundled one.")
    private @Nullable Path from;

    @Option(names = "--from-scratch", description = "Start from random weights, which needs hundreds of women.")
    private boolean fromScratch;

    @Option(names = "--steps", paramLabel = "N", description = "Steps of each network (default: ${DEFAULT-VALUE}).")
    private int steps = 1000;

    @Option(
            names = "--folds",
            paramLabel = "N",
            description = "Folds to keep aside in turn (default: ${DEFAULT-VALUE}).")
    private int folds = 3;

    @Option(
            names = "--phantoms",
            paramLabel = "N",
            description = "Synthetic studies for the decision (default: ${DEFAULT-VALUE}).")
    private int phantoms = 40;

    @Option(
            names = "--volume-column",
            paramLabel = "NAME",
            description = "The table's column of volumes, as in validate.")
    private @Nullable String volumeColumn;

    @Option(names = "--name", paramLabel = "NAME", description = "What results call it (default: the folder's name).")
    private @Nullable String name;

    @Option(names = "--credit", paramLabel = "TEXT", description = "Whom the images and labels are owed to.")
    private String credit = "";

    @Option(names = "--licence", paramLabel = "TEXT", description = "The licence of the weights.")
    private String licence = "not stated";

    @Option(names = "--no-motion-correction", description = "Do not shift the phases into line.")
    private boolean noMotionCorrection;

    @Option(names = "--json", description = "Print the figures as JSON.")
    private boolean json;

    @Mixin
    private ThreadsOption threads;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Mixin
    private SiteOptions site;

    @Override
    protected void run() throws IOException, InterruptedException {
        if (fromScratch && from != null) {
            throw wrongUsage("give --from or --from-scratch, not both");
        }
        var plan = fromOptions(() -> new SegmenterTraining.Plan(
                ModelCommand.nameFor(name, out), credit, licence, steps, folds, phantoms, threads.count()));
        if (Files.exists(out.resolve(ModelCard.FILE_NAME))
                && (!Finder.isIn(out) && Files.notExists(out.resolve("checkpoints")))) {
            throw new IOException(out + " holds another kind of model; choose a new folder");
        }
        var settings =
                new AnalysisSettings(site.rules(List.of()), !noMotionCorrection, KineticRules.DEFAULT, List.of());
        Finder start = fromScratch ? null : from == null ? Finder.bundled() : Finder.read(from);
        SegmenterTraining.Report report;
        try (ProgressReport progress = progressOptions.open(err())) {
            var training = new SegmenterTraining(cohort, Truth.read(truth, volumeColumn), settings, start, plan, out);
            report = training.run((done, total, text) -> progress.update(done, total, text, List.of()));
            report.leftOut().forEach((id, reason) -> progress.log("left out: " + id + ": " + reason));
        }
        if (json) {
            out().println(JsonFiles.tree(report).toPrettyString());
        } else {
            print(report);
        }
    }

    private void print(SegmenterTraining.Report report) {
        Map<String, Function<Proposals.Figures, String>> rows = new LinkedHashMap<>();
        rows.put("First finding in the truth", each -> each.firstInTruth() + " of " + each.withLesion());
        rows.put("First, with its volume within 2 times", each -> each.rightVolume() + " of " + each.withVolume());
        rows.put("Findings outside the truth", each -> String.valueOf(each.findingsOutside()));
        String line = "%-39s %-12s %s%n";
        out().printf(line, "On women kept aside", "Old", "New");
        rows.forEach((title, figure) -> out().printf(
                        line,
                        title,
                        report.before() == null ? "-" : figure.apply(report.before()),
                        figure.apply(report.after())));
        out().println("To use it: --segmenter " + out);
        out().println(Analysis.NOTICE);
    }
}
