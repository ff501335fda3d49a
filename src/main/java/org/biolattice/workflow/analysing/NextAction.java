package org.biolattice.workflow.analysing;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.biolattice.workflow.state.StudyProgress;
import org.jspecify.annotations.Nullable;

/** What a study's job does next. It follows from the study's row, a few facts and the time, and from nothing else. */
sealed interface NextAction {
    /** A study with slices missing is given this many quiet periods in all before it is taken as it is. */
    int PATIENCE = 4;

    /** A restart forgets the drafts, so only this limit ends the early starts of a study that kills its process. */
    int MAX_EARLY_STARTS = 6;

    /**
     * What the job finds around its study.
     *
     * @param claimed whether the study's files are being received, written or repaired
     * @param anotherDue whether another study waits for nothing but a worker
     * @param begunEarly whether a draft has been begun for this job
     */
    record Facts(boolean claimed, boolean diskFull, boolean anotherDue, boolean begunEarly) {}

    record Limits(Duration quietPeriod, int attempts) {}

    /** The study is gone or at rest, or a later job has taken it over. */
    record Drop() implements NextAction {}

    record ComeBack(Instant at) implements NextAction {}

    /** Comes back later, with the reason on show meanwhile. */
    record Wait(String reason, Instant until) implements NextAction {}

    /** Drafts the results during the quiet period. */
    record WorkAhead() implements NextAction {}

    /** Until its patience ends, a study that lacks slices is left to wait for them. */
    record Analyse(Instant patienceEnds) implements NextAction {}

    record GiveUp(String reason) implements NextAction {}

    static NextAction of(String jobId, @Nullable StudyProgress study, Facts facts, Limits limits, Instant now) {
        if (study == null || !jobId.equals(study.jobId()) || study.state().isFinal()) {
            return new Drop();
        }
        if (facts.claimed) {
            return new ComeBack(now.plusSeconds(1));
        }
        if (facts.diskFull) {
            return waitForSpace(now);
        }
        if (now.isBefore(study.dueAt())) {
            if (facts.anotherDue) {
                return new ComeBack(soonOrWhenDue(study, now));
            }
            return facts.begunEarly || study.earlyStarts() >= MAX_EARLY_STARTS
                    ? new ComeBack(study.dueAt())
                    : new WorkAhead();
        }
        return study.attempts() < limits.attempts
                ? new Analyse(study.receivedAt().plus(limits.quietPeriod.multipliedBy(PATIENCE)))
                : new GiveUp("the analysis broke down " + study.attempts() + " times: "
                        + (study.reason().isEmpty() ? "the process was stopped" : study.reason()));
    }

    static Wait waitForSpace(Instant now) {
        return new Wait("the disk is full", now.plusSeconds(5));
    }

    static Instant soonOrWhenDue(StudyProgress study, Instant now) {
        return Collections.min(List.of(now.plusSeconds(1), study.dueAt()));
    }
}
