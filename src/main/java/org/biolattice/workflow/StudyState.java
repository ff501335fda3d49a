package org.biolattice.workflow;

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

    static StudyState of(Analysis.Status status) {
        return valueOf(status.name());
    }

    /** Whether nothing more happens until further instances arrive. */
    boolean isFinal() {
        return this != RECEIVING && this != ANALYSING;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
