package org.biolattice.cli.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.Check;
import org.biolattice.cli.options.AnalysisOptions;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.cohort.reading.StudyChoice;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.model.Scorer;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.result.Provenance;
import org.biolattice.volume.formats.ImageFiles;
import org.jspecify.annotations.Nullable;

/** Finds the one study that {@code analyze} was given, in whichever form, and analyses it. */
record SingleAnalysis(
        Subcommand command,
        AnalysisOptions options,
        StudyOptions study,
        AnalysisSettings settings,
        List<Check> ofRegions,
        @Nullable Duration interval,
        Analyser.Watcher watcher,
        Report report) {
    /** Is called while the study's files are still open. */
    interface Report {
        void write(Conclusion conclusion) throws IOException;
    }

    /** @param out holds no input, even if it lies under the path */
    void run(@Nullable Path path, Path out) throws IOException {
        if (path == null || ImageFiles.recognises(path)) {
            analyseFiles(Stream.concat(Stream.of(path == null ? study.pre : path), study.post.stream())
                    .toList());
            return;
        }
        Optional<Cohort> volumes = Cohort.ofVolumesAlone(path, out);
        if (volumes.isEmpty()) {
            analyseDicom(path);
        } else if (volumes.get().patientIds().isEmpty()) {
            analyseUnnamed(path, volumes.get().unnamedVolumes());
        } else {
            analyseCase(path, volumes.get());
        }
    }

    private void analyseUnnamed(Path path, List<Path> volumes) throws IOException {
        if (volumes.size() > 1) {
            throw new IOException(path + " holds no DICOM, and the names of its " + volumes.size()
                    + " volumes do not tell the phases; give the 4D file, or --pre and --post");
        }
        analyseFiles(volumes);
    }

    private void analyseFiles(List<Path> phases) throws IOException {
        if (options.hasBoxTable() && settings.regions().isEmpty()) {
            throw command.wrongUsage("--boxes needs DICOM, which has a patient ID; for NIfTI give --box-lps or --mask");
        }
        try (VolumeInput input = VolumeInput.open(phases, interval);
                Scorer scorer = options.loadModel()) {
            conclude(
                    scorer,
                    new Analyser(scorer, settings, watcher).analyseFiles(input, withThoseOfRegions(input.checks())),
                    phases);
        }
    }

    private void analyseCase(Path path, Cohort cohort) throws IOException {
        List<String> ids = cohort.patientIds().stream()
                .filter(id -> study.studyUid == null || id.equalsIgnoreCase(study.studyUid))
                .toList();
        if (ids.size() != 1) {
            throw new IOException(path
                    + (ids.isEmpty()
                            ? " holds no case " + study.studyUid
                            : " holds " + ids.size() + " cases; name one with --study, such as " + ids.get(0)
                                    + ", or add --all"));
        }
        AnalysisSettings own = options.boxTableFor(settings)
                .map(table -> withTableBoxes(table.boxesOf(ids.get(0)))
                        .withFtv(table.ftvChoicesFor(ids.get(0), DataSet.EMPTY, List.of())))
                .orElse(settings);
        try (Scorer scorer = options.loadModel();
                VolumeInput input = cohort.openVolumes(ids.get(0), interval)) {
            conclude(
                    scorer,
                    new Analyser(scorer, own, watcher).analyseFiles(input, withThoseOfRegions(input.checks())),
                    cohort.filesOf(ids.get(0)));
        }
    }

    private void analyseDicom(Path path) throws IOException {
        Optional<BoxTable> table = options.boxTableFor(settings);
        try (Scorer scorer = options.loadModel();
                FileScan scan = command.scan(path)) {
            var choice = new StudyChoice(path, scan.files(), settings.siteRules());
            List<Check> faults = withThoseOfRegions(Analyser.faultsOf(scan));
            List<DicomFile> files = study.joinStudies ? choice.joined().addingTo(faults) : choice.one(study.studyUid);
            DataSet patient = Analyser.patientOf(files);
            AnalysisSettings own = table.isEmpty()
                    ? settings
                    : withTableBoxes(table.get().boxesFor(patient, !study.joinStudies && choice.hasOtherVisit(files)))
                            .withFtv(table.get().ftvChoicesFor(patient.text(Tag.PATIENT_ID), patient, List.of()));
            conclude(
                    scorer,
                    new Analyser(scorer, own, watcher).analyseAsDrawn(files, faults),
                    Files.isDirectory(path)
                            ? files.stream().map(DicomFile::path).toList()
                            : List.of(path));
        }
    }

    private void conclude(Scorer scorer, Analysis analysis, List<Path> images) throws IOException {
        // Results name the model even if it scored nothing, so it must be sound.
        scorer.loaded();
        Provenance provenance = Provenance.of(analysis.settings(), scorer.digest())
                .withInput("images", Cohort.stateOf(images))
                .withInput(
                        "regions",
                        analysis.settings().regions().stream()
                                .filter(GivenRegion.Boxed.class::isInstance)
                                .toList(),
                        Cohort.stateOf(Stream.ofNullable(study.mask).toList()));
        report.write(Conclusion.of(analysis, provenance, List.of()));
    }

    private List<Check> withThoseOfRegions(List<Check> checks) {
        return Stream.concat(checks.stream(), ofRegions.stream()).collect(Collectors.toCollection(ArrayList::new));
    }

    private AnalysisSettings withTableBoxes(List<GivenRegion.Boxed> boxes) {
        if (boxes.isEmpty()) {
            command.err().println("warning: the table has no box for this patient, so the finder is used");
        }
        return settings.withRegions(boxes);
    }
}
