package org.biolattice.workflow.analysing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;
import org.biolattice.workflow.state.StudyEvent;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NextActionTest {
    private static final Instant RECEIVED = Instant.ofEpochSecond(1000);
    private static final NextAction.Limits LIMITS = new NextAction.Limits(Duration.ofSeconds(30), 2);

    /** The study came at second 1000, and is due at 1030. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        # second | attempts | early starts | facts          | action
        1001     | 0        | 0            |                | WorkAhead
        1001     | 0        | 6            |                | ComeBack 1030
        1001     | 0        | 1            | begun          | ComeBack 1030
        1001     | 0        | 0            | another        | ComeBack 1002
        1001     | 0        | 0            | claimed        | ComeBack 1002
        1001     | 0        | 0            | full           | Wait 1006
        1030     | 0        | 6            | begun another  | Analyse 1120
        1030     | 1        | 0            |                | Analyse 1120
        1030     | 2        | 0            |                | GiveUp
        1030     | 2        | 0            | full           | Wait 1035
        1030     | 2        | 0            | claimed full   | ComeBack 1031
        """)
    void followsFromTheRowTheFactsAndTheTime(
            long second, int attempts, int earlyStarts, String facts, String expected) {
        StudyProgress study = waiting();
        IntStream.range(0, attempts).forEach(i -> study.beginAttempt());
        IntStream.range(0, earlyStarts).forEach(i -> study.countEarlyStart());

        assertThat(describe(NextAction.of(
                        study.jobId(), study, facts(String.valueOf(facts)), LIMITS, Instant.ofEpochSecond(second))))
                .isEqualTo(expected);
    }

    @Test
    void aJobIsDroppedOnceItsStudyIsGoneOvertakenOrAtRest() {
        StudyProgress study = waiting();
        String job = study.jobId();
        assertThat(NextAction.of(job, null, facts(""), LIMITS, RECEIVED)).isEqualTo(new NextAction.Drop());

        study.restart(RECEIVED, Duration.ZERO);
        assertThat(NextAction.of(job, study, facts(""), LIMITS, RECEIVED)).isEqualTo(new NextAction.Drop());

        study.skipAsOwnResults();
        assertThat(NextAction.of(study.jobId(), study, facts(""), LIMITS, RECEIVED))
                .isEqualTo(new NextAction.Drop());
    }

    @ParameterizedTest
    @CsvSource({"FINISH, ANALYSED", "WORK, ANALYSED", "RESTORE, FAILED", "ARRIVE, ANALYSING"})
    void aWaitingStudyCannotSkipItsAnalysis(StudyEvent event, StudyState target) {
        assertThatThrownBy(() -> waiting().enter(event, target, "")).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aStudyAtRestIsMovedOnlyByAnArrival() {
        StudyProgress study = waiting();
        study.beginAttempt();
        study.enter(StudyEvent.FINISH, StudyState.ANALYSED, "");

        assertThatThrownBy(study::beginAttempt).hasMessage("WORK cannot take a study from ANALYSED to ANALYSING");
        assertThatThrownBy(() -> study.waitFor("")).isInstanceOf(IllegalStateException.class);
        study.restart(RECEIVED, Duration.ZERO);
        assertThat(study.state()).isEqualTo(StudyState.RECEIVING);
    }

    private static StudyProgress waiting() {
        var study = new StudyProgress("1.2", RECEIVED);
        study.restart(RECEIVED, LIMITS.quietPeriod());
        return study;
    }

    private static NextAction.Facts facts(String words) {
        return new NextAction.Facts(
                words.contains("claimed"), words.contains("full"), words.contains("another"), words.contains("begun"));
    }

    private static String describe(NextAction action) {
        Instant time = action instanceof NextAction.ComeBack later
                ? later.at()
                : action instanceof NextAction.Wait wait
                        ? wait.until()
                        : action instanceof NextAction.Analyse analyse ? analyse.patienceEnds() : null;
        return action.getClass().getSimpleName() + (time == null ? "" : " " + time.getEpochSecond());
    }
}
