package org.biolattice.cohort.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.cohort.PatientPool;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.files.FolderLock;
import org.biolattice.files.JsonFiles;
import org.biolattice.files.WholeFile;

/** Validates a cohort's patients in parallel, and writes the figures and the page. */
public record CohortValidator(Truth truth, AnalysisSettings settings, Path out) {
    /** Told of each patient, on the caller's thread. */
    public interface Listener {
        /** A result is kept if an earlier run had the same input. */
        void finished(Case outcome, boolean kept, int done, int total);
    }

    public Validation validate(Path root, int threads, Listener listener) throws IOException, InterruptedException {
        if (!Files.exists(root)) {
            throw new NoSuchFileException(root.toString());
        }
        FolderLock lock = FolderLock.take(out, "another run is validating into " + out);
        try (lock) {
            Cohort cohort = Cohort.survey(root, out);
            var validator = new PatientValidator(cohort, truth, settings, out);
            List<Callable<PatientValidator.Result>> tasks = new ArrayList<>();
            List<String> withoutTruth = new ArrayList<>();
            for (String id : cohort.patientIds()) {
                truth.idOf(id)
                        .ifPresentOrElse(
                                truthId -> tasks.add(() -> validator.validate(id, truthId)),
                                () -> withoutTruth.add(id));
            }
            cohort.unreadable(truth.patientIds()::contains).forEach((id, cause) -> {
                if (truth.patientIds().contains(id) && !cohort.patientIds().contains(id)) {
                    tasks.add(() -> new PatientValidator.Result(
                            validator.notAnalysed(id, id, "no readable DICOM: " + cause, List.of()), false));
                }
            });
            if (tasks.isEmpty()) {
                throw new IOException(
                        "no patient of the cohort is in the truth: the cohort has IDs such as %s, and the truth such as %s"
                                .formatted(
                                        withoutTruth.get(0),
                                        truth.patientIds().iterator().next()));
            }
            var validation = Validation.of(
                    runAll(tasks, threads, listener),
                    withoutTruth,
                    settings.segmenters().described());
            JsonFiles.write(out.resolve(Validation.JSON_FILE), validation);
            WholeFile.write(
                    out.resolve(Validation.PAGE_FILE),
                    file -> file.write(ValidationPage.of(validation).getBytes(UTF_8)));
            return validation;
        }
    }

    private static List<Case> runAll(List<Callable<PatientValidator.Result>> tasks, int threads, Listener listener)
            throws IOException, InterruptedException {
        List<Case> cases = new ArrayList<>();
        PatientPool.run(tasks, threads, result -> {
            cases.add(result.outcome());
            listener.finished(result.outcome(), result.kept(), cases.size(), tasks.size());
        });
        return cases;
    }
}
