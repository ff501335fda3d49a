package org.biolattice.workflow;

import com.github.kagkarlsson.scheduler.ScheduledExecutionsFilter;
import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.logging.LogLevel;
import com.github.kagkarlsson.scheduler.task.CompletionHandler;
import com.github.kagkarlsson.scheduler.task.Execution;
import com.github.kagkarlsson.scheduler.task.helper.CustomTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;
import org.biolattice.dicom.Causes;
import org.jboss.logging.Logger;

/** One kind of durable job, on db-scheduler. A job that was running when its process died is run again. */
final class JobQueue {
    private static final Logger LOG = Logger.getLogger(JobQueue.class);
    private static final Duration FIRST_RETRY = Duration.ofSeconds(2);
    private static final Duration LONGEST_RETRY = Duration.ofMinutes(5);

    /** Jobs may run more than once, so they must be harmless to repeat. */
    interface Job {
        /** Returns when to run again, or empty if done. A failure is retried, each time after twice as long. */
        Optional<Instant> run(String id) throws IOException;
    }

    private final String name;
    private final CustomTask<Void> task;
    private final Scheduler scheduler;

    /** Each queue has the table {@code <name>_job}, so that a long analysis never holds up a delivery. */
    JobQueue(String name, int threads, Job job, DataSource dataSource, Clock clock) {
        this.name = name;
        task = Tasks.custom(name, Void.class)
                .onFailure((outcome, operations) -> {
                    LOG.warnf(
                            "The %s job %s will be tried again: %s",
                            name,
                            outcome.getExecution().getId(),
                            outcome.getCause().map(Causes::describe).orElse("no cause given"));
                    operations.reschedule(outcome, clock.instant().plus(backOff(outcome.getExecution())));
                })
                .execute((instance, context) -> completion(job, instance.getId()));
        scheduler = Scheduler.create(dataSource, task)
                .tableName(name + "_job")
                .threads(threads)
                .pollingInterval(Duration.ofMillis(250))
                .heartbeatInterval(Duration.ofSeconds(3))
                .missedHeartbeatsLimit(5)
                .shutdownMaxWait(Duration.ofSeconds(20))
                .failureLogging(LogLevel.DEBUG, true)
                .build();
    }

    /** Joins the caller's transaction, so a job exists exactly if what called for it does. */
    void add(String id, Instant due) {
        scheduler.scheduleIfNotExists(task.instance(id), due);
    }

    /** Jobs that are waiting or running. */
    int size() {
        int[] count = {0};
        scheduler.fetchScheduledExecutionsForTask(
                name, Void.class, ScheduledExecutionsFilter.all(), execution -> count[0]++);
        return count[0];
    }

    void start() {
        scheduler.start();
    }

    void stop() {
        scheduler.stop();
    }

    private static CompletionHandler<Void> completion(Job job, String id) {
        try {
            Optional<Instant> again = job.run(id);
            return (outcome, operations) ->
                    again.ifPresentOrElse(due -> operations.reschedule(outcome, due), operations::remove);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Duration backOff(Execution execution) {
        return Collections.min(
                List.of(LONGEST_RETRY, FIRST_RETRY.multipliedBy(1L << Math.min(execution.consecutiveFailures, 20))));
    }
}
