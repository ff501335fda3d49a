package org.biolattice.cohort.analysing;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.checks.Check;
import org.biolattice.cohort.PatientPool;
import org.biolattice.cohort.VisitTable;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.files.FolderLock;
import org.biolattice.files.WholeFile;
import org.biolattice.model.Scorer;
import org.biolattice.report.maps.MapFiles;
import org.biolattice.report.tables.PatientTable;
import org.biolattice.report.tables.ResultTable;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.jspecify.annotations.Nullable;

/**
 * Analyses every study under a path, several patients at once, and writes the tables. A stopped run resumes.
 *
 * @param visits absent for a table that lies with the cohort, or else the cases' names
 */
public record CohortAnalyser(
        Scorer scorer,
        AnalysisSettings settings,
        GivenLesions given,
        @Nullable VisitTable visits,
        StudyOutput output,
        @Nullable Duration interval,
        Path out) {
    /** Told of each patient's studies, on the caller's thread. */
    public interface Listener {
        void finished(List<StudyOutcome> studies, int done, int total);
    }

    /** The outcomes are in the order of the table of studies. */
    public List<StudyOutcome> analyse(Path root, int threads, Consumer<String> warnings, Listener listener)
            throws IOException, InterruptedException {
        if (!Files.exists(root)) {
            throw new NoSuchFileException(root.toString());
        }
        FolderLock lock = FolderLock.take(out, "another run is analysing into " + out);
        try (lock) {
            Cohort cohort = Cohort.survey(root, out);
            cohort.passedOver().ifPresent(warnings);
            List<Callable<Map.Entry<Integer, List<StudyOutcome>>>> tasks =
                    tasksFor(cohort, visits == null ? VisitTable.near(root) : visits);
            Map<Integer, List<StudyOutcome>> patients = new TreeMap<>();
            PatientPool.run(tasks, threads, patient -> {
                patients.put(patient.getKey(), patient.getValue());
                listener.finished(patient.getValue(), patients.size(), tasks.size());
            });
            ResultTable.Source results = sink -> readAll(patients.values(), sink);
            for (ResultTable table : ResultTable.values()) {
                WholeFile.write(out.resolve(table.fileName()), file -> table.write(results, file));
            }
            WholeFile.write(out.resolve(PatientTable.FILE_NAME), file -> PatientTable.write(results, file));
            if (output.withMaps()) {
                MapFiles.writeBatchOf(results, out);
            }
            return patients.values().stream().flatMap(List::stream).toList();
        }
    }

    private List<Callable<Map.Entry<Integer, List<StudyOutcome>>>> tasksFor(Cohort cohort, VisitTable table) {
        var analyser = new PatientAnalyser(cohort, scorer, settings, given, output, interval, out);
        Set<String> readable = cohort.patientIds();
        Map<String, String> unreadable = cohort.unreadable(readable::contains);
        Set<String> ids = cohort.patientIds();
        ids.addAll(unreadable.keySet());
        Map<String, StudyName.Timepoint> timepoints =
                table.among(readable.stream().filter(id -> !cohort.isDicom(id)).toList());
        Map<List<Object>, List<StudyName>> patients = ids.stream()
                .map(id -> StudyName.ofCase(id, timepoints.get(id)))
                .collect(Collectors.groupingBy(
                        name -> List.of(name.patient(), name.timepoint() == null),
                        LinkedHashMap::new,
                        Collectors.toList()));
        List<Callable<Map.Entry<Integer, List<StudyOutcome>>>> tasks = new ArrayList<>();
        for (List<StudyName> cases : patients.values()) {
            int place = tasks.size();
            String id = requireNonNull(cases.get(0).patientId());
            Optional<String> fault = Optional.ofNullable(unreadable.get(id));
            List<Check> faults = fault.map(Cohort::someFilesUnreadable).stream().toList();
            var failed = new StudyOutcome(
                    StudyName.ofPatient(id), "", StudyOutcome.FAILED, "no readable DICOM: " + fault.orElse(""), false);
            tasks.add(() -> Map.entry(
                    place,
                    !readable.contains(id)
                            ? List.of(failed)
                            : cohort.isDicom(id)
                                    ? analyser.analyseDicom(id, faults)
                                    : analyser.analyseCases(
                                            cases.stream()
                                                    .sorted(StudyName.EARLIEST_FIRST)
                                                    .toList(),
                                            faults)));
        }
        return tasks;
    }

    private void readAll(Collection<List<StudyOutcome>> patients, ResultTable.Sink sink) throws IOException {
        for (List<StudyOutcome> patient : patients) {
            List<StoredResult> results = new ArrayList<>();
            for (StudyOutcome study : patient) {
                results.add(study.result(out));
            }
            for (int i = 0; i < results.size(); i++) {
                var visit = Visit.of(results.get(i), results);
                String folder = patient.get(i).folder();
                sink.take(new ResultTable.Study(results.get(i), visit, "", "", folder));
            }
        }
    }
}
