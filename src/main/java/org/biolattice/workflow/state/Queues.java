package org.biolattice.workflow.state;

import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;

/** The node's two job queues. Each has a table of its own, so that a long analysis never holds up a delivery. */
@Singleton
public class Queues {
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
        progress.restart(clock.instant());
        analysis.add(progress.jobId(), clock.instant().plus(quietPeriod));
    }

    public void analyseNow(StudyProgress progress) {
        analyseAfter(Duration.ZERO, progress);
    }
}
