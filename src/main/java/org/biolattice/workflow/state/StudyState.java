package org.biolattice.workflow.state;

import java.util.Locale;
import org.biolattice.analysis.Analysis;

/** Where a study stands. */
public enum StudyState {
    /** Instances are arriving, or the quiet period is running. */
    RECEIVING,
    ANALYSING,
    ANALYSED,
    SKIPPED,
    REFUSED,
    /** The analysis itself broke down, several times. Sending the study again starts afresh. */
    FAILED;

    public static StudyState of(Analysis.Status status) {
        return valueOf(status.name());
    }

    /** Whether nothing more happens until further instances arrive. */
    public boolean isFinal() {
        return this != RECEIVING && this != ANALYSING;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
