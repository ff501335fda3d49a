package org.biolattice.cohort.analysing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import org.biolattice.analysis.Analysis;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;

/**
 * What became of one study, small enough to keep for a whole cohort. Its result stays on disk.
 *
 * @param name whose study it is, which a result from volumes or a failure does not say
 * @param kept whether an earlier run had made its result from the same input
 */
public record StudyOutcome(StudyName name, String folder, String status, String reason, boolean kept) {
    public static final String FAILED = "failed";

    public String title() {
        return (name.patientId() + " " + Objects.requireNonNullElse(name.studyDate(), "")).strip();
    }

    public boolean isAnalysed() {
        return status.equals(Analysis.Status.ANALYSED.label());
    }

    public StoredResult result(Path out) throws IOException {
        return (status.equals(FAILED) ? StoredResult.without(status, reason) : StoredResult.read(out.resolve(folder)))
                .named(name);
    }
}
