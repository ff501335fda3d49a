package org.biolattice.cohort.analysing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.biolattice.analysis.Analysis;
import org.biolattice.checks.CheckKind;
import org.biolattice.report.Results;
import org.biolattice.result.StoredResult;

/**
 * What became of one study, small enough to keep for a whole cohort. Its result stays on disk.
 *
 * @param names the keys that say whose study it is, which a result from volumes or a failure lacks
 * @param kept whether an earlier run had made its result from the same input
 */
public record StudyOutcome(Map<String, String> names, String folder, String status, String reason, boolean kept) {
    public static final String FAILED = "failed";

    public String title() {
        return (names.getOrDefault("patientId", "") + " " + names.getOrDefault("studyDate", "")).strip();
    }

    public boolean isAnalysed() {
        return status.equals(Analysis.Status.ANALYSED.label());
    }

    public boolean hasCheck(CheckKind kind, Path out) throws IOException {
        return result(out).checks().stream().anyMatch(check -> check.kind() == kind);
    }

    StoredResult result(Path out) throws IOException {
        return status.equals(FAILED)
                ? StoredResult.without(status, reason).with(names)
                : StoredResult.read(out.resolve(folder).resolve(Results.JSON_FILE))
                        .with(names)
                        .with(Map.of("folder", folder));
    }
}
