package org.biolattice.workflow.state;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.SchedulerClient;
import com.github.kagkarlsson.scheduler.logging.LogLevel;
import com.github.kagkarlsson.scheduler.task.CompletionHandler;
import com.github.kagkarlsson.scheduler.task.TaskInstance;
import com.github.kagkarlsson.scheduler.task.helper.CustomTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.biolattice.text.Causes;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One kind of durable job, on db-scheduler. A job that was running when its process died is run again. */
public final class JobQueue {
    private static final Logger LOG = Logger.getLogger(JobQueue.class);
    private static final Duration FIRST_RETRY = Duration.ofSeconds(2);
    private static final Duration LONGEST_RETRY = Duration.ofMinutes(5);

    /** Jobs may run more than once, so they must be harmless to repeat. */
    public interface Job {
        /** Returns when to run again, or empty if done. A failure is retried, each time after twice as long. */
        Optional<Instant> run(String id) throws IOException;
    }

    /** How many jobs are waiting or running, and since when the longest overdue one has been due. */
    public record Size(long jobs, @Nullable Instant oldestDue) {}

    private final String name;
    private final String table;
    private final Database database;
    private final Clock clock;
    private final SchedulerClient client;
    private volatile @Nullable Scheduler scheduler;

    /** Its table is {@code <name>_job}. */
    JobQueue(String name, Database database, Clock clock) {
        this.name = name;
        this.table = name + "_job";
        this.database = database;
        this.clock = clock;
        client = SchedulerClient.Builder.create(database.dataSource(), task(id -> Optional.empty()))
                .tableName(table)
                .build();
    }

    public static Duration boundedWait(Duration wait) {
        return Collections.min(List.of(LONGEST_RETRY, Collections.max(List.of(FIRST_RETRY, wait))));
    }

    /** Joins the caller's transaction, so a job exists exactly if what called for it does. */
    public void add(String id, Instant due) {
        client.scheduleIfNotExists(new TaskInstance<Void>(name, id), due);
        wakeAt(due);
    }

    /** A job that is due at once may have to wait for its transaction, and is then found by the next poll. */
    private void wakeAt(Instant due) {
        CompletableFuture.delayedExecutor(
                        Math.max(0, Duration.between(clock.instant(), due).toMillis()) + 2,
                        TimeUnit.MILLISECONDS,
                        Runnable::run)
                .execute(this::wake);
    }

    public boolean holds(EntityManager entities, String id) {
        return !entities.createNativeQuery("select 1 from " + table + " where task_name = ?1 and task_instance = ?2")
                .setParameter(1, name)
                .setParameter(2, id)
                .getResultList()
                .isEmpty();
    }

    public Size size() {
        return database.read(entities -> new Size(
                ((Number) entities.createNativeQuery("select count(*) from " + table)
                                .getSingleResult())
                        .longValue(),
                (Instant) entities.createNativeQuery(
                                "select min(execution_time) from " + table + " where not picked", Instant.class)
                        .getSingleResultOrNull()));
    }

    /** A process that is alone need not wait to learn that the one before it has died. */
    public void takeOverAll() {
        database.write(entities -> entities.createNativeQuery(
                        "update " + table + " set picked = false, picked_by = null where picked")
                .executeUpdate());
    }

    /** A job whose process has shown no life for 15 seconds is taken over. */
    public void start(int threads, Job job) {
        Scheduler started = Scheduler.create(database.dataSource(), task(job))
                .tableName(table)
                .threads(threads)
                .pollingInterval(Duration.ofMillis(250))
                .heartbeatInterval(Duration.ofSeconds(3))
                .missedHeartbeatsLimit(5)
                .shutdownMaxWait(Duration.ofSeconds(20))
                .failureLogging(LogLevel.DEBUG, true)
                .build();
        started.start();
        scheduler = started;
    }

    /** Looks for due jobs now, and not at the next poll. */
    public void wake() {
        Optional.ofNullable(scheduler).ifPresent(Scheduler::triggerCheckForDueExecutions);
    }

    public void stop() {
        Optional.ofNullable(scheduler).ifPresent(Scheduler::stop);
    }

    private CustomTask<Void> task(Job job) {
        return Tasks.custom(name, Void.class)
                .onFailure((outcome, operations) -> {
                    String cause = outcome.getCause().map(Causes::describe).orElse("no cause given");
                    LOG.warnf(
                            "The %s job %s will be tried again: %s",
                            name, outcome.getExecution().getId(), cause);
                    long factor = 1L << Math.min(outcome.getExecution().consecutiveFailures, 20);
                    operations.reschedule(outcome, clock.instant().plus(boundedWait(FIRST_RETRY.multipliedBy(factor))));
                })
                .execute((instance, context) -> completion(job, instance.getId()));
    }

    private CompletionHandler<Void> completion(Job job, String id) {
        try {
            Optional<Instant> again = job.run(id);
            return (outcome, operations) -> again.ifPresentOrElse(
                    due -> {
                        operations.reschedule(outcome, due);
                        wakeAt(due);
                    },
                    operations::remove);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
