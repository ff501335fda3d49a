package org.biolattice.cli.research;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.cli.options.DeviceOption;
import org.biolattice.cli.options.SegmenterOptions;
import org.biolattice.cli.options.SiteOptions;
import org.biolattice.cli.options.ThreadsOption;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.validation.CohortValidator;
import org.biolattice.cohort.validation.Truth;
import org.biolattice.cohort.validation.Validation;
import org.biolattice.files.JsonFiles;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "validate",
        sortOptions = false,
        description = "Test the finder, or a segmenter, on a cohort with known boxes or masks. Run it again to resume.")
public final class ValidateCommand extends Subcommand {
    @Parameters(
            paramLabel = "COHORT",
            description = "A folder of patients, at any depth: DICOM, zipped or not, or NIfTI phases.")
    private Path cohort;

    @Option(
            names = "--truth",
            required = true,
            paramLabel = "TABLE|FOLDER",
            description = "A table of boxes by patient ID (xlsx or CSV), or a folder of NIfTI masks.")
    private Path truth;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Gets validation.html, validation.json and a picture of each patient.")
    private Path out;

    @Option(
            names = "--volume-column",
            paramLabel = "NAME",
            description = "The table's column of volumes in mL (default: \"FTV mL\" or \"Volume mL\", if it is there).")
    private @Nullable String volumeColumn;

    @Option(names = "--json", description = "Print the figures as JSON.")
    private boolean json;

    @Option(names = "--no-motion-correction", description = "Do not shift the phases into line.")
    private boolean noMotionCorrection;

    @Mixin
    private SegmenterOptions segmenterOptions;

    @Mixin
    private DeviceOption device;

    @Mixin
    private ThreadsOption threads;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Mixin
    private SiteOptions site;

    @Override
    protected void run() throws IOException, InterruptedException {
        int atOnce = fromOptions(threads::count);
        if (volumeColumn != null && Files.isDirectory(truth)) {
            throw wrongUsage("--volume-column needs a table; masks give their own volumes");
        }
        Segmenters segmenters = segmenterOptions.open(device.processor);
        segmenters.load();
        var validator = new CohortValidator(
                Truth.read(truth, volumeColumn),
                new AnalysisSettings(site.rules(List.of()), !noMotionCorrection, KineticRules.DEFAULT, List.of())
                        .withSegmenters(segmenters),
                out);
        Validation validation;
        try (segmenters;
                ProgressReport progress = progressOptions.open(err())) {
            progress.milestone(0, 1, "Looking for patients in " + cohort, List.of());
            validation = validator.validate(cohort, atOnce, (outcome, kept, done, total) -> {
                if (kept) {
                    progress.passOver(1);
                }
                if (outcome.reason() != null) {
                    progress.log("not analysed: " + outcome.patientId() + ": " + outcome.reason());
                }
                progress.update(done, total, "Patient " + done + " of " + total, List.of());
            });
        }
        if (json) {
            out().println(JsonFiles.tree(validation).toPrettyString());
        } else {
            print(validation);
        }
        if (validation.notAnalysed() == validation.patients()) {
            throw new IOException("no patient could be analysed");
        }
    }

    private void print(Validation validation) {
        validation.headlines().forEach(row -> out().printf("%-39s %s%n", row.get(0), row.get(1)));
        out().println("Brackets hold 95% intervals. The pictures, worst first, are in "
                + out.resolve(Validation.PAGE_FILE));
        out().println(Analysis.NOTICE);
    }
}
