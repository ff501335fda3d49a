package org.biolattice.workflow.state;

import org.biolattice.analysis.Analysis;
import org.biolattice.text.Labelled;

/** Where a study stands. */
public enum StudyState implements Labelled {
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
}
