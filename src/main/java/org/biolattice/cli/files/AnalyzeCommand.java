package org.biolattice.cli.files;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.cli.options.AnalysisOptions;
import org.biolattice.cli.options.MasksOption;
import org.biolattice.cli.options.ThreadsOption;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.VisitTable;
import org.biolattice.cohort.analysing.CohortAnalyser;
import org.biolattice.cohort.analysing.GivenLesions;
import org.biolattice.cohort.analysing.StudyOutcome;
import org.biolattice.cohort.analysing.StudyOutput;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.files.Folders;
import org.biolattice.model.Scorer;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.report.tables.ResultTable;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Causes;
import org.biolattice.text.Phrases;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "analyze",
        sortOptions = false,
        description = "Analyse one study offline, as the node would; or every study under a path, into tables.")
public final class AnalyzeCommand extends Subcommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "PATH",
            description =
                    "A folder, zip or file of DICOM, a folder of phases as NIfTI, NRRD or MetaImage, or one such file of them all.")
    private @Nullable Path path;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Where result.json, summary.png, the cubes, the masks and dicom/ go.")
    private Path out;

    @Option(
            names = "--all",
            description =
                    "Every study under PATH, each in a folder of its own, with findings.csv, studies.csv and patients.csv. Run it again to resume.")
    private boolean all;

    @Option(
            names = "--maps",
            description =
                    "Also the aligned phases, subtraction, PE, SER, ADC, curve class, breast and gland as NIfTI, with a batch file for pyradiomics.")
    private boolean maps;

    @Option(names = "--pdf", description = "Also a one-page report, as report.pdf and as DICOM.")
    private boolean pdf;

    @Mixin
    private MasksOption masks;

    @Option(
            names = "--visits",
            paramLabel = "TABLE",
            description =
                    "With --all: which NIfTI cases are one patient's visits, by Case, Patient ID, and Study Date, Days or Visit (default: visits.csv in PATH, or their names).")
    private @Nullable Path visits;

    @Mixin
    private ThreadsOption threads;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Mixin
    private StudyOptions study;

    @Option(
            names = "--phase-interval",
            paramLabel = "TIME",
            description = "For NIfTI: the time from one phase to the next.")
    private @Nullable Duration interval;

    @Option(
            names = "--series",
            split = ",",
            paramLabel = "NUMBER",
            description = "The series of the run, pre-contrast first, instead of finding them.")
    private List<Integer> seriesNumbers = new ArrayList<>();

    @Mixin
    private AnalysisOptions options;

    @Override
    protected void run() throws IOException, InterruptedException {
        try (Segmenters segmenters = options.segmenters();
                ProgressReport progress = progressOptions.open(err())) {
            AnalysisSettings settings =
                    fromOptions(() -> options.settings(seriesNumbers)).withSegmenters(segmenters);
            if (masks.label() != null && study.mask == null && !masks.isGiven()) {
                throw wrongUsage("--mask-label goes with --mask or --masks");
            }
            if (all) {
                analyseAll(settings, progress);
            } else {
                analyseOne(settings, progress);
            }
        }
    }

    private void analyseOne(AnalysisSettings general, ProgressReport progress) throws IOException {
        if (masks.isGiven()) {
            throw wrongUsage("--masks goes with --all; for one study, give --mask FILE");
        }
        if (visits != null) {
            throw wrongUsage("--visits goes with --all");
        }
        if ((path == null) == (study.pre == null) || (study.pre == null) != study.post.isEmpty()) {
            throw wrongUsage("give either PATH, or --pre and --post");
        }
        Analyser.Watcher watcher = (done, total) ->
                progress.update(done, total, "Segmenting patch " + (done + 1) + " of " + total, List.of());
        Checked<List<GivenRegion>> given = study.regions(masks.label());
        new SingleAnalysis(
                        this,
                        options,
                        study,
                        general.withRegions(given.value()),
                        given.checks(),
                        interval,
                        watcher,
                        this::report)
                .run(path == null ? null : unpacked(path), out);
    }

    private void analyseAll(AnalysisSettings settings, ProgressReport progress)
            throws IOException, InterruptedException {
        if (path == null || study.isAnyGiven()) {
            throw wrongUsage("--all takes PATH, and lesions only by --boxes TABLE or --masks DIR");
        }
        if (masks.isGiven() && options.hasBoxTable()) {
            throw wrongUsage("give --boxes or --masks, not both");
        }
        settings.segmenters().load();
        int atOnce = fromOptions(threads::count);
        var given = new GivenLesions(options.boxTableFor(settings).orElse(null), masks.survey());
        List<StudyOutcome> studies;
        try (Scorer scorer = options.loadModel().loaded()) {
            progress.milestone(0, 1, "Looking for patients in " + path, List.of());
            studies = new CohortAnalyser(
                            scorer,
                            settings,
                            given,
                            visits == null ? null : VisitTable.read(visits),
                            new StudyOutput(maps, pdf),
                            interval,
                            out)
                    .analyse(
                            unpacked(path),
                            atOnce,
                            warning -> progress.log("warning: " + Causes.oneLine(warning)),
                            (own, done, total) -> {
                                if (own.stream().allMatch(StudyOutcome::kept)) {
                                    progress.passOver(1);
                                }
                                own.stream()
                                        .filter(outcome -> !outcome.isAnalysed())
                                        .forEach(outcome -> progress.log(
                                                outcome.status() + ": " + outcome.title() + ": " + outcome.reason()));
                                progress.update(done, total, "Patient " + done + " of " + total, List.of());
                            });
        }
        long analysed = studies.stream().filter(StudyOutcome::isAnalysed).count();
        if (analysed == 0) {
            throw new IOException("no study could be analysed; " + out.resolve(ResultTable.STUDIES.fileName())
                    + " says why for each");
        }

        out().printf(
                        "Studies: %d. Analysed: %d. Kept from an earlier run: %d.%n",
                        studies.size(),
                        analysed,
                        studies.stream().filter(StudyOutcome::kept).count());
        countWarnings(studies);
        out().println("The tables are " + out.resolve(ResultTable.FINDINGS.fileName()) + " and "
                + out.resolve(ResultTable.STUDIES.fileName()));
        out().println(Analysis.NOTICE);
    }

    private void countWarnings(List<StudyOutcome> studies) throws IOException {
        Map<String, Integer> counts = new TreeMap<>();
        int warned = 0;
        for (StudyOutcome outcome : studies) {
            List<String> names = outcome.isAnalysed()
                    ? outcome.result(out).warnings().stream()
                            .map(Check::name)
                            .distinct()
                            .toList()
                    : List.of();
            names.forEach(name -> counts.merge(name, 1, Integer::sum));
            warned += names.isEmpty() ? 0 : 1;
        }
        if (counts.containsKey(CheckKind.NO_GIVEN_REGION.label())) {
            err().printf(
                            "warning: the finder was used for %d of the studies, which had no box or mask; their checks say %s%n",
                            counts.get(CheckKind.NO_GIVEN_REGION.label()), CheckKind.NO_GIVEN_REGION.label());
        }
        out().println("With warnings: " + warned
                + (warned == 0
                        ? "."
                        : " ("
                                + Phrases.joined(
                                        counts.entrySet(), ", ", count -> count.getKey() + " " + count.getValue())
                                + "). Rows without a doubtful number have sound = TRUE."));
    }

    private void report(Conclusion conclusion) throws IOException {
        Analysis analysis = conclusion.analysis();
        DataSet source = analysis.source();
        String id = source == null ? Folders.nameOf(out.toAbsolutePath().normalize()) : source.text(Tag.PATIENT_ID);
        new StudyOutput(maps, pdf).write(conclusion, id, out);
        if (analysis.status() != Analysis.Status.ANALYSED) {
            throw new IOException(analysis.status().label() + ": " + analysis.reason());
        }
        analysis.checks().forEach(this::tell);
        out().println(Wording.sentence(analysis.reason()));
        for (Lesion lesion : analysis.lesions()) {
            out().printf(
                            "  %s: %s, %s, %s, %s; %s%n",
                            Wording.title(lesion),
                            Wording.kind(lesion),
                            Wording.axes(lesion),
                            LesionMeasures.VOLUME.shownFor(lesion),
                            Wording.curve(lesion),
                            Wording.score(lesion, analysis.model()));
            Optional.of(Wording.contrast(measure -> measure.stored(lesion)))
                    .filter(words -> !words.isEmpty())
                    .ifPresent(words -> out().println("    " + words));
        }
        analysis.settings()
                .segmenters()
                .described()
                .forEach(network -> out().println("Segmenter: " + Causes.oneLine(network)));
        out().println("Results are in " + out);
        out().println(analysis.model().caveat());
        out().println(Analysis.NOTICE);
    }
}
