package org.biolattice.workflow.keeping;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.biolattice.archive.FileStore;
import org.biolattice.workflow.monitoring.Backlog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;

/** Deletes the oldest studies beyond an age or a total size, but never one with work unfinished or undelivered. */
@Singleton
public record Retention(
        FileStore store, Database database, Deletion deletion, Backlog backlog, NodeSettings settings, Clock clock) {
    private static final int BATCH = 200;

    /** A result that a later revision replaces holds a study back only while it is still being sent. */
    private static final String REMOVABLE = """
            from StudyProgress p where p.state in :finished and p.storedBytes >= 0 and not exists (
                select 1 from Revision r join Delivery d on d.revisionId = r.id where r.studyId = p.studyId
                    and (d.state in :underWay or (r.number = p.revision and d.state not in :delivered)))
            """;

    public void enforce() throws IOException {
        long bytes = measure();
        Duration age = settings.operations().retentionAge();
        Instant tooOld = age == null ? Instant.EPOCH : clock.instant().minus(age);
        long mostBytes = Objects.requireNonNullElse(settings.operations().retentionBytes(), Long.MAX_VALUE);
        List<StudyProgress> oldestFirst = age == null && bytes <= mostBytes
                ? List.of()
                : database.read(entities -> removable(entities, "order by p.receivedAt")
                        .setMaxResults(BATCH)
                        .getResultList());
        for (StudyProgress study : oldestFirst) {
            boolean old = study.receivedAt().isBefore(tooOld);
            if ((old || bytes > mostBytes)
                    && deletion.delete(
                            study.studyId(),
                            Caller.NODE,
                            old ? "retention-age" : "retention-size",
                            entities -> !removable(entities, "and p.studyId = :study and p.arrival = :arrival")
                                    .setParameter("study", study.studyId())
                                    .setParameter("arrival", study.arrival())
                                    .getResultList()
                                    .isEmpty())) {
                bytes -= study.storedBytes();
            }
        }
        backlog.archiveMeasured(bytes);
    }

    /** Sizes the studies that have changed, and returns the total. */
    private long measure() throws IOException {
        for (StudyProgress seen : database.read(
                entities -> entities.createQuery("from StudyProgress where storedBytes < 0", StudyProgress.class)
                        .setMaxResults(BATCH)
                        .getResultList())) {
            long bytes = store.bytesOf(seen.studyId());
            database.write(entities -> entities.createQuery(
                            "update StudyProgress set storedBytes = :bytes where studyId = :study and arrival = :arrival and revision = :revision")
                    .setParameter("bytes", bytes)
                    .setParameter("study", seen.studyId())
                    .setParameter("arrival", seen.arrival())
                    .setParameter("revision", seen.revision())
                    .executeUpdate());
        }
        return database.read(entities -> entities.createQuery(
                        "select coalesce(sum(storedBytes), 0) from StudyProgress where storedBytes > 0", Long.class)
                .getSingleResult());
    }

    private static TypedQuery<StudyProgress> removable(EntityManager entities, String more) {
        return entities.createQuery(REMOVABLE + more, StudyProgress.class)
                .setParameter("finished", List.of(StudyState.ANALYSED, StudyState.SKIPPED, StudyState.REFUSED))
                .setParameter("underWay", Delivery.State.UNDER_WAY)
                .setParameter("delivered", Delivery.State.DELIVERED);
    }
}
