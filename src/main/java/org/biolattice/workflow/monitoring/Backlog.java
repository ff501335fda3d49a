package org.biolattice.workflow.monitoring;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.JobQueue;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/** How much work is waiting, as last measured. Admission and metrics read it without asking the database. */
@Singleton
public class Backlog {
    /** The ages are of the longest wait, in seconds. */
    public record Snapshot(
            long studies,
            long results,
            long failedResults,
            long analysisJobs,
            long deliveryJobs,
            long analysisAge,
            long deliveryAge,
            long archiveBytes) {}

    /** A database that hangs fails no query for a long while. */
    private static final Duration STALE = Duration.ofSeconds(20);

    private final Database database;
    private final Queues queues;
    private final Clock clock;
    private volatile Snapshot latest = new Snapshot(0, 0, 0, 0, 0, 0, 0, 0);
    private volatile long archiveBytes;
    private volatile boolean failed;
    private volatile long measuredNanos = System.nanoTime();

    Backlog(Database database, Queues queues, Clock clock) {
        this.database = database;
        this.queues = queues;
        this.clock = clock;
    }

    public Snapshot latest() {
        return latest;
    }

    public void archiveMeasured(long bytes) {
        archiveBytes = bytes;
    }

    /** False while the database does not answer, when {@link #latest} is out of date. */
    boolean isCurrent() {
        return !failed && System.nanoTime() - measuredNanos < STALE.toNanos();
    }

    public void measure() {
        try {
            query();
            failed = false;
            measuredNanos = System.nanoTime();
        } catch (RuntimeException e) {
            failed = true;
            throw e;
        }
    }

    private void query() {
        JobQueue.Size analysisJobs = queues.analysis().size();
        long deliveryJobs = queues.delivery().size().jobs();
        latest = database.read(entities -> new Snapshot(
                count(entities, "StudyProgress", List.of(StudyState.RECEIVING, StudyState.ANALYSING)),
                count(entities, "Delivery", Delivery.State.UNDER_WAY),
                entities.createQuery(
                                "select count(*) from Delivery d join Revision r on r.id = d.revisionId join StudyProgress p on p.studyId = r.studyId and p.revision = r.number where d.state in :failed",
                                Long.class)
                        .setParameter("failed", Delivery.State.ABANDONED)
                        .getSingleResult(),
                analysisJobs.jobs(),
                deliveryJobs,
                secondsSince(analysisJobs.oldestDue()),
                secondsSince(entities.createQuery(
                                "select min(createdAt) from Delivery where state in :states", Instant.class)
                        .setParameter("states", Delivery.State.UNDER_WAY)
                        .getSingleResultOrNull()),
                archiveBytes));
    }

    private static long count(EntityManager entities, String entity, List<? extends Enum<?>> states) {
        return entities.createQuery("select count(*) from " + entity + " where state in :states", Long.class)
                .setParameter("states", states)
                .getSingleResult();
    }

    private long secondsSince(@Nullable Instant then) {
        return then == null
                ? 0
                : Math.max(0, Duration.between(then, clock.instant()).toSeconds());
    }
}
