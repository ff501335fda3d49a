package org.biolattice.cohort.analysing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.Check;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.model.Scorer;
import org.biolattice.report.Results;
import org.biolattice.result.StoredResult;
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
    private static final String INPUT_FILE = ".input";

    private interface Analysing {
        Analysis with(Analyser analyser, List<Check> checks) throws IOException;
    }

    /** A fault in the patient's files is an outcome, which the next run tries again. Only a failure to write is thrown. */
    List<StudyOutcome> analyse(String id, List<Check> knownFaults) throws IOException {
        String folder = "studies/" + (id.isEmpty() ? "%no-id" : CubeFolder.safeName(id));
        List<Path> files;
        try {
            files = cohort.filesOf(id);
        } catch (IOException e) {
            return List.of(failed(Map.of("patientId", id), e));
        }
        if (!cohort.isDicom(id)) {
            return List.of(study(
                    new Study(id, DataSet.EMPTY, files, folder, false), List.of(), knownFaults, (analyser, checks) -> {
                        try (VolumeInput input = cohort.openVolumes(id, interval)) {
                            checks.addAll(input.checks());
                            return written(analyser.analysePhases(input.phases(), checks), id, folder);
                        }
                    }));
        }
        try (FileScan scan = FileScan.of(files)) {
            List<List<DicomFile>> studies = Cohort.studiesOf(id, scan);
            List<List<DicomFile>> dynamic =
                    studies.size() == 1 ? studies : StudyLayout.dynamicAmong(studies, settings.siteRules());
            List<Check> faults = Stream.concat(knownFaults.stream(), Analyser.faultsOf(scan).stream())
                    .toList();
            List<StudyOutcome> outcomes = new ArrayList<>();
            List<StoredResult> earlier = new ArrayList<>();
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
                        new Study(id, header, paths, own, hasOtherVisits),
                        earlier,
                        faults,
                        (analyser, checks) ->
                                written(Results.compared(analyser.analyseAsDrawn(objects, checks), earlier), id, own));
                outcomes.add(outcome);
                earlier.add(outcome.result(out));
            }
            return outcomes;
        }
    }

    private record Study(String id, DataSet header, List<Path> files, String folder, boolean hasOtherVisits) {
        Map<String, String> names() {
            return header.elements().isEmpty()
                    ? Map.of("patientId", id)
                    : Map.of(
                            "patientId",
                            header.text(Tag.PATIENT_ID),
                            "studyInstanceUid",
                            header.text(Tag.STUDY_INSTANCE_UID),
                            "studyDate",
                            header.text(Tag.STUDY_DATE));
        }
    }

    private StudyOutcome study(Study study, List<StoredResult> earlier, List<Check> knownFaults, Analysing analysing)
            throws IOException {
        Path note = out.resolve(study.folder).resolve(INPUT_FILE);
        try {
            GivenLesions.OfStudy lesions = given.of(study.id, study.header, study.hasOtherVisits);
            String input = Uids.derive(
                    Analysis.METHOD_VERSION,
                    scorer.digest(),
                    settings.described() + " " + settings.segmenters(),
                    output + " " + interval + " " + knownFaults,
                    lesions.identity(),
                    cohort.isDicom(study.id) ? Cohort.stateOf(study.files) : cohort.stateOf(study.id),
                    earlier.toString());
            Optional<StoredResult> kept = resultIfMadeFrom(input, note);
            if (kept.isPresent()) {
                return new StudyOutcome(
                        study.names(),
                        study.folder,
                        kept.get().text("status"),
                        kept.get().text("reason"),
                        true);
            }
            Files.deleteIfExists(note);
            Files.deleteIfExists(note.resolveSibling(Results.JSON_FILE));
            List<Check> checks = new ArrayList<>(knownFaults);
            Analysis analysis = analysing.with(
                    new Analyser(scorer, settings.withRegions(lesions.regions().addingTo(checks))), checks);
            Files.writeString(note, input);
            return new StudyOutcome(
                    study.names(), study.folder, analysis.status().label(), analysis.reason(), false);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            if (out.toFile().getUsableSpace() < 1 << 20) {
                throw new IOException(
                        "the disk of " + out + " is full; free some space, and run this again to resume", e);
            }
            return failed(study.names(), e);
        }
    }

    private Analysis written(Analysis analysis, String id, String folder) throws IOException {
        output.write(analysis, id, out.resolve(folder));
        return analysis;
    }

    private static Optional<StoredResult> resultIfMadeFrom(String input, Path note) {
        try {
            return Files.readString(note).equals(input)
                    ? Optional.of(StoredResult.read(note.resolveSibling(Results.JSON_FILE)))
                    : Optional.empty();
        } catch (IOException absentOrDamaged) {
            return Optional.empty();
        }
    }

    private static StudyOutcome failed(Map<String, String> names, Throwable failure) {
        return new StudyOutcome(names, "", StudyOutcome.FAILED, Causes.describe(failure), false);
    }
}
