package org.biolattice.workflow.state;

import static org.biolattice.workflow.state.StudyState.ANALYSED;
import static org.biolattice.workflow.state.StudyState.ANALYSING;
import static org.biolattice.workflow.state.StudyState.FAILED;
import static org.biolattice.workflow.state.StudyState.RECEIVING;
import static org.biolattice.workflow.state.StudyState.REFUSED;
import static org.biolattice.workflow.state.StudyState.SKIPPED;

import java.util.Set;

/** What can happen to a study: the states in which it can, and those that it can lead to. Anything else is a bug. */
@SuppressWarnings("ImmutableEnumChecker") // Set.of cannot be changed.
public enum StudyEvent {
    /** Images, a drawing, a choice or another visit call for an analysis. */
    ARRIVE(Set.of(StudyState.values()), Set.of(RECEIVING)),
    WORK(Set.of(RECEIVING, ANALYSING), Set.of(ANALYSING)),
    WAIT(Set.of(RECEIVING, ANALYSING), Set.of(RECEIVING)),
    FINISH(Set.of(ANALYSING), Set.of(ANALYSED, SKIPPED, REFUSED)),
    FAIL(Set.of(RECEIVING, ANALYSING), Set.of(FAILED)),
    /** The study's files already tell its outcome, as when the index is rebuilt. */
    RESTORE(Set.of(StudyState.values()), Set.of(ANALYSED, SKIPPED, REFUSED));

    private final Set<StudyState> from;
    private final Set<StudyState> to;

    StudyEvent(Set<StudyState> from, Set<StudyState> to) {
        this.from = from;
        this.to = to;
    }

    void require(StudyState before, StudyState after) {
        if (!from.contains(before) || !to.contains(after)) {
            throw new IllegalStateException(this + " cannot take a study from " + before + " to " + after);
        }
    }
}
