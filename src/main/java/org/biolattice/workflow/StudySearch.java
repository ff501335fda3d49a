package org.biolattice.workflow;

import org.biolattice.text.Labelled;
import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/**
 * Which studies to list, and in what order.
 *
 * @param text any part of a patient's ID or name, or of what names the study
 * @param reviewed false takes the studies that have findings to review
 * @param warned whether its latest result has a warning
 */
public record StudySearch(
        String text,
        @Nullable StudyState state,
        @Nullable Boolean reviewed,
        @Nullable Boolean warned,
        Sorting order) {

    public enum Sorting implements Labelled {
        RECEIVED("p.receivedAt desc"),
        PATIENT("s.patientId, s.studyDate, s.studyTime"),
        DATE("s.studyDate desc, s.studyTime desc"),
        VOLUME("p.indexVolumeMl desc nulls last"),
        SCORE("p.indexScore desc nulls last");

        final String columns;

        Sorting(String columns) {
            this.columns = columns;
        }
    }
}
