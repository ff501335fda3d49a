package org.biolattice.cohort.analysing;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.followup.FirstVisit;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.Check;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.model.Scorer;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.result.Provenance;
import org.biolattice.result.StoredFollowUp;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/** Analyses one patient's studies in date order, so that each later one can be compared with her first. */
record PatientAnalyser(
        Cohort cohort,
        Scorer scorer,
        AnalysisSettings settings,
        GivenLesions given,
        StudyOutput output,
        @Nullable Duration interval,
        Path out) {

    /** Reports the analysis while its files are still open. */
    private interface Analysing {
        Analysis with(Analyser analyser, List<Check> checks, Reporting reporting) throws IOException;
    }

    private interface Reporting {
        Analysis report(Analysis analysis) throws IOException;
    }

    /** A fault in the patient's files is an outcome, which the next run tries again. Only a failure to write is thrown. */
    List<StudyOutcome> analyseDicom(String id, List<Check> knownFaults) throws IOException {
        String folder = folderOf(id);
        List<Path> files;
        try {
            files = cohort.filesOf(id);
        } catch (IOException e) {
            return List.of(failed(StudyName.ofPatient(id), e));
        }
        try (FileScan scan = FileScan.of(files)) {
            List<List<DicomFile>> studies = Cohort.studiesOf(id, scan);
            List<List<DicomFile>> dynamic =
                    studies.size() == 1 ? studies : StudyLayout.dynamicAmong(studies, settings.siteRules());
            List<Check> faults = Stream.concat(knownFaults.stream(), Analyser.faultsOf(scan).stream())
                    .toList();
            List<StudyOutcome> outcomes = new ArrayList<>();
            for (List<DicomFile> objects : studies) {
                DataSet header = Analyser.patientOf(objects);
                String own = folder + "/" + CubeFolder.safeName(header.text(Tag.STUDY_INSTANCE_UID));
                boolean hasOtherVisits = dynamic.contains(objects)
                        && dynamic.stream()
                                .anyMatch(other -> !other.equals(objects)
                                        && Analyser.patientOf(other)
                                                .text(Tag.ISSUER_OF_PATIENT_ID)
                                                .equals(header.text(Tag.ISSUER_OF_PATIENT_ID)));
                List<Path> paths = objects.stream().allMatch(object -> files.contains(object.path()))
                        ? objects.stream().map(DicomFile::path).toList()
                        : files;
                StudyOutcome outcome = study(
                        new Study(id, StudyName.of(header), header, paths, own, hasOtherVisits, List.of()),
                        outcomes,
                        faults,
                        (analyser, checks, reporting) -> reporting.report(analyser.analyseAsDrawn(objects, checks)));
                outcomes.add(outcome);
            }
            return outcomes;
        }
    }

    /** Cases of volumes that are one patient's visits, the earliest first. */
    List<StudyOutcome> analyseCases(List<StudyName> cases, List<Check> knownFaults) throws IOException {
        List<String> relatives = Stream.concat(
                        Stream.of(cases.get(0).patient()), cases.stream().map(StudyName::patientId))
                .toList();
        List<StudyOutcome> outcomes = new ArrayList<>();
        for (StudyName name : cases) {
            String id = requireNonNull(name.patientId());
            List<Path> files;
            try {
                files = cohort.filesOf(id);
            } catch (IOException e) {
                outcomes.add(failed(name, e));
                continue;
            }
            outcomes.add(study(
                    new Study(id, name, DataSet.EMPTY, files, folderOf(id), false, relatives),
                    outcomes,
                    knownFaults,
                    (analyser, checks, reporting) -> {
                        try (VolumeInput input = cohort.openVolumes(id, interval)) {
                            checks.addAll(input.checks());
                            return reporting.report(analyser.analyseFiles(input, checks));
                        }
                    }));
        }
        return outcomes;
    }

    private static String folderOf(String id) {
        return "studies/" + (id.isEmpty() ? "%no-id" : CubeFolder.safeName(id));
    }

    private record Study(
            String id,
            StudyName name,
            DataSet header,
            List<Path> files,
            String folder,
            boolean hasOtherVisits,
            List<String> relatives) {}

    private StudyOutcome study(Study study, List<StudyOutcome> before, List<Check> knownFaults, Analysing analysing)
            throws IOException {
        Path folder = out.resolve(study.folder);
        try {
            List<StoredResult> earlier = new ArrayList<>();
            for (StudyOutcome outcome : before) {
                earlier.add(outcome.result(out));
            }
            FirstVisit first = Visit.firstBefore(study.name, earlier)
                    .map(result -> StoredFollowUp.asFirstVisit(
                            result,
                            out.resolve(before.get(earlier.indexOf(result)).folder())))
                    .orElse(FirstVisit.NONE);
            GivenLesions.OfStudy lesions = given.of(
                    study.id,
                    study.header,
                    study.hasOtherVisits,
                    !first.targets().isEmpty(),
                    study.relatives);
            AnalysisSettings own = settings.withFtv(lesions.ftv()).following(first);
            Provenance provenance = Provenance.of(own, scorer.digest())
                    .withInput(
                            "images",
                            cohort.isDicom(study.id) ? Cohort.stateOf(study.files) : cohort.stateOf(study.id),
                            knownFaults)
                    .withInput("regions", lesions.identity())
                    .withVisits(earlier)
                    .withInput("options", output, String.valueOf(interval), String.valueOf(study.name.timepoint()));
            Optional<StoredResult> kept =
                    resultIn(folder).filter(result -> result.provenance().equals(provenance));
            if (kept.isPresent()) {
                StoredResult result = kept.get();
                return new StudyOutcome(study.name(), study.folder, result.status(), result.reason(), true);
            }
            Files.deleteIfExists(folder.resolve(StoredResult.FILE_NAME));
            List<Check> checks = new ArrayList<>(knownFaults);
            var analyser =
                    new Analyser(scorer, own.withRegions(lesions.regions().addingTo(checks)));
            Analysis analysis = analysing.with(analyser, checks, made -> {
                output.write(Conclusion.of(made, provenance, earlier, study.name), study.id, folder);
                return made;
            });
            return new StudyOutcome(
                    study.name(), study.folder, analysis.status().label(), analysis.reason(), false);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            if (out.toFile().getUsableSpace() < 1 << 20) {
                throw new IOException(
                        "the disk of " + out + " is full; free some space, and run this again to resume", e);
            }
            return failed(study.name(), e);
        }
    }

    private static Optional<StoredResult> resultIn(Path folder) {
        try {
            return Optional.of(StoredResult.read(folder));
        } catch (IOException absentOrDamaged) {
            return Optional.empty();
        }
    }

    private static StudyOutcome failed(StudyName name, Throwable failure) {
        return new StudyOutcome(name, "", StudyOutcome.FAILED, Causes.trace(failure), false);
    }
}
