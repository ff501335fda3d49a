package org.biolattice.workflow.state;

import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** The node's two job queues. Each has a table of its own, so that a long analysis never holds up a delivery. */
@Singleton
public class Queues {
    /**
     * An analysis may begin after a silence this long. Each one that more images overtake makes the next wait four times as
     * long, so a sender that pauses between its associations causes few.
     */
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);

    private final JobQueue analysis;
    private final JobQueue delivery;
    private final Clock clock;

    Queues(Database database, Clock clock) {
        analysis = new JobQueue("analysis", database, clock);
        delivery = new JobQueue("delivery", database, clock);
        this.clock = clock;
    }

    public JobQueue analysis() {
        return analysis;
    }

    public JobQueue delivery() {
        return delivery;
    }

    /** Each arrival gets a job of its own and overtakes the ones before, so no running job has to be changed. */
    public void analyseAfter(Duration quietPeriod, StudyProgress progress) {
        Instant now = clock.instant();
        progress.restart(now, quietPeriod);
        Duration pause = FIRST_PAUSE.multipliedBy(1L << (2 * Math.min(progress.earlyStarts(), 10)));
        analysis.add(progress.jobId(), Collections.min(List.of(now.plus(pause), progress.dueAt())));
    }

    public void analyseNow(StudyProgress progress) {
        analyseAfter(Duration.ZERO, progress);
    }
}
