package org.biolattice.analysis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.diffusion.CompanionFiles;
import org.biolattice.analysis.diffusion.CompanionSeries;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.followup.BoxCarrier;
import org.biolattice.analysis.followup.FollowUp;
import org.biolattice.analysis.lesions.LeftOut;
import org.biolattice.analysis.lesions.LesionSearch;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.measures.LesionSurvey;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.BodyPart;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.analysis.quality.Quality;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Halt;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.SopClass;
import org.biolattice.model.Scorer;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.text.Causes;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Side;
import org.jspecify.annotations.Nullable;

/** The one analysis that the service and the command line share. Thread-safe. */
public final class Analyser {

    private final Scorer scorer;
    private final AnalysisSettings settings;

    private final Watcher watcher;

    /** Follows an analysis, and may throw to give it up. */
    public interface Watcher extends Segmenter.Progress {
        /** The phases are aligned, and the search for lesions begins. */
        default void aligned() throws IOException {}
    }

    public Analyser(Scorer scorer, AnalysisSettings settings) {
        this(scorer, settings, (done, total) -> {});
    }

    public Analyser(Scorer scorer, AnalysisSettings settings, Watcher watcher) {
        this.watcher = watcher;
        this.scorer = scorer;
        this.settings = settings;
    }

    /** A header that says who the study's patient is: an MR image's, if there is one. */
    public static DataSet patientOf(List<DicomFile> study) {
        return study.stream()
                .filter(file -> SopClass.isMrImage(file.sopClassUid()) && !OwnResults.isOurs(file.header()))
                .findFirst()
                .orElse(study.get(0))
                .header();
    }

    /** A damaged file may have been one of the study's images, so the result must mention it. */
    public static List<Check> faultsOf(FileScan scan) {
        return scan.unreadable().stream()
                .limit(1)
                .map(first -> Check.warning(
                                CheckKind.UNREADABLE_FILES,
                                scan.unreadable().size() + " files cannot be read (the first: " + first.cause() + ")")
                        .fixedBy("they were left out"))
                .toList();
    }

    /** Takes the lesions from the latest drawing among the files, unless the settings give them. */
    public Analysis analyseAsDrawn(List<DicomFile> study, List<Check> knownFaults) throws IOException {
        return analyse(study, settings.regions().isEmpty() ? Drawings.latestFirst(study) : List.of(), knownFaults);
    }

    /**
     * The first drawing that can be used replaces any regions in the settings. Those before it are ignored, with a warning
     * that says why, so that one bad save does not undo the good ones.
     */
    public Analysis analyse(List<DicomFile> study, List<DicomFile> drawings, List<Check> knownFaults)
            throws IOException {
        if (drawings.isEmpty()) {
            return analyse(study, knownFaults);
        }
        DicomFile drawing = drawings.get(0);
        try {
            Analysis drawn = new Analyser(scorer, settings.withRegions(Drawings.regions(drawing, study)), watcher)
                    .analyse(study, knownFaults, drawing.seriesInstanceUid());
            if (drawn.checks().stream().anyMatch(check -> check.kind() == CheckKind.BOX_OUTSIDE_SCAN)) {
                throw Drawings.unusable("some of it lies outside the dynamic run");
            }
            return drawn;
        } catch (Refusal refusal) {
            List<Check> faults = new ArrayList<>(knownFaults);
            faults.add(refusal.check().fixedBy("it was ignored"));
            return analyse(study, drawings.subList(1, drawings.size()), faults);
        }
    }

    /** Throws only if files cannot be read or the model fails. A fault in the study itself is a result. */
    public Analysis analyse(List<DicomFile> study, List<Check> knownFaults) throws IOException {
        return analyse(study, knownFaults, null);
    }

    private Analysis analyse(List<DicomFile> study, List<Check> knownFaults, @Nullable String drawingSeries)
            throws IOException {
        StudyLayout layout = StudyLayout.of(study, settings.siteRules()).withLesionsFrom(drawingSeries);
        var findings = new Findings(layout, knownFaults);
        findings.checks.addAll(Drawings.ignoredIn(study));
        findings.source = layout.candidates().isEmpty()
                ? patientOf(study)
                : layout.candidates().get(0).phases().get(1).header();
        try {
            Checked<List<RunAligner.Aligned>> runs = new StudyImages.Dicom(study).align(settings, layout);
            List<Acquisition> phases = runs.value().stream()
                    .flatMap(each -> each.run().acquisitions().stream())
                    .toList();
            return findings.measure(runs, CompanionSeries.in(study, phases, settings.siteRules()));
        } catch (Halt halt) {
            return findings.halted(halt);
        }
    }

    /** Volumes that carry no headers, such as NIfTI, in time order. */
    public Analysis analysePhases(List<Phase> phases, List<Check> knownFaults) throws IOException {
        return analysePhases(phases, Companions.NONE, knownFaults);
    }

    /** With any diffusion and T2-weighted files beside them. */
    public Analysis analyseFiles(VolumeInput input, List<Check> knownFaults) throws IOException {
        return analysePhases(input.phases(), CompanionFiles.open(input.files()), knownFaults);
    }

    private Analysis analysePhases(List<Phase> phases, Companions companions, List<Check> knownFaults)
            throws IOException {
        var findings =
                new Findings(new StudyLayout(BodyPart.BREAST, List.of(), List.of(), List.of(), List.of()), knownFaults);
        try {
            return findings.measure(new StudyImages.Volumes(phases).align(settings), companions);
        } catch (Halt halt) {
            return findings.halted(halt);
        }
    }

    /** What has been learnt about one study so far. */
    private final class Findings {
        private final StudyLayout layout;
        private final List<Check> checks;
        private final List<SearchedRun> runs = new ArrayList<>();
        private final List<Lesion> lesions = new ArrayList<>();
        private final List<Lesion> rejected = new ArrayList<>();
        private final List<LeftOut> candidates = new ArrayList<>();
        private final Map<Side, BreastTissue> breasts = new EnumMap<>(Side.class);
        private Companions companions = Companions.NONE;
        private FollowUp followUp = FollowUp.NONE;
        private @Nullable DataSet source;

        Findings(StudyLayout layout, List<Check> knownFaults) {
            this.layout = layout;
            this.checks = new ArrayList<>(knownFaults);
        }

        Analysis measure(Checked<List<RunAligner.Aligned>> alignment, Companions beside) throws IOException {
            companions = beside;
            checks.addAll(beside.checks());
            List<RunAligner.Aligned> alignedRuns = alignment.addingTo(checks);
            watcher.aligned();
            LesionSearch search = LesionSearch.in(alignedRuns, settings.lesionSources(), watcher)
                    .addingTo(checks);
            runs.addAll(search.runs());
            candidates.addAll(search.candidates());
            ParallelTasks.<List<Check>>all(List.of(() -> surveyLesions(search), () -> surveyRuns(alignedRuns, search)))
                    .forEach(checks::addAll);
            runs.stream()
                    .flatMap(searched ->
                            settings.kineticRules().objectionsTo(searched.run().phases()).stream())
                    .distinct()
                    .forEach(checks::add);
            followUp = BoxCarrier.follow(
                            alignedRuns,
                            search,
                            lesions,
                            settings.firstVisit(),
                            settings.ftvChoices(),
                            settings.kineticRules())
                    .addingTo(checks);
            return end(Analysis.Status.ANALYSED, tally());
        }

        private List<Check> surveyLesions(LesionSearch search) throws IOException {
            Checked<List<Lesion>> surveyed = new LesionSurvey(
                            settings.kineticRules(), settings.ftvChoices().omitted())
                    .lesions(search, companions, scorer);
            for (Lesion lesion : surveyed.value()) {
                (search.lesions().stream().anyMatch(kept -> kept.number() == lesion.number()) ? lesions : rejected)
                        .add(lesion);
            }
            return surveyed.checks();
        }

        private List<Check> surveyRuns(List<RunAligner.Aligned> alignedRuns, LesionSearch search) throws IOException {
            List<Mask> masks =
                    search.lesions().stream().map(each -> each.outline().mask()).toList();
            List<Check> found = new ArrayList<>();
            for (RunAligner.Aligned aligned : alignedRuns) {
                found.addAll(Quality.checks(aligned, search, settings.kineticRules()));
                BreastTissue.of(aligned, search.anatomyOf(aligned.run()), masks, settings.kineticRules())
                        .forEach(breast -> breasts.putIfAbsent(breast.side(), breast));
            }
            return found;
        }

        private String tally() {
            if (lesions.isEmpty() && rejected.isEmpty()) {
                return settings.regions().isEmpty()
                        ? "no enhancing lesion was found, which does not show that there is none"
                        : "no lesion was given";
            }
            long placed = lesions.stream()
                    .filter(lesion -> !lesion.outline().source().isAutomatic())
                    .count();
            String given = placed == 1 ? ", whose place was given" : ", whose places were given";
            return lesions.size()
                    + (placed == 0 ? " enhancing finding" : " finding")
                    + (lesions.size() == 1 ? "" : "s")
                    + (placed == 0 ? "" : placed == lesions.size() ? given : ", " + placed + " of them added")
                    + (rejected.isEmpty() ? "" : "; " + rejected.size() + " rejected");
        }

        Analysis halted(Halt halt) {
            checks.addAll(halt.checks());
            if (halt instanceof Refusal refusal && refusal.kind() == CheckKind.MIXED_PATIENTS) {
                source = null;
            }
            runs.clear();
            lesions.clear();
            rejected.clear();
            candidates.clear();
            breasts.clear();
            return end(
                    halt instanceof Refusal ? Analysis.Status.REFUSED : Analysis.Status.SKIPPED, Causes.describe(halt));
        }

        Analysis end(Analysis.Status status, String reason) {
            List<List<Acquisition>> used =
                    runs.stream().map(searched -> searched.run().acquisitions()).toList();
            return new Analysis(
                    status,
                    reason,
                    source,
                    checks,
                    companions.explain(layout.explain(used)),
                    runs,
                    lesions.stream().map(lesion -> lesion.judgedBy(checks)).toList(),
                    rejected.stream().map(lesion -> lesion.judgedBy(checks)).toList(),
                    List.copyOf(candidates),
                    breasts.values().stream()
                            .map(breast -> breast.judgedBy(checks))
                            .toList(),
                    companions,
                    followUp,
                    scorer.card(),
                    scorer.digest(),
                    settings);
        }
    }
}
