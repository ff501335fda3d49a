package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.biolattice.archive.FileStore;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;

/** Reads and changes a study's row for its job, which may be overtaken at any moment. */
@Singleton
record JobProgress(FileStore store, Database database, StudyNotes notes, NodeSettings settings) {

    /** With any later choice from the study's note, in case the database has gone back. */
    Optional<StudyProgress> read(String studyKey) throws IOException {
        return database.change(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, studyKey);
            if (progress != null && !store.holds(studyKey)) {
                store.claims().askForRebuild(List.of(studyKey));
            } else if (progress != null && !isDiskFull()) {
                notes.reconcile(entities, progress);
            }
            return Optional.ofNullable(progress);
        });
    }

    NextAction.Facts factsOf(String studyKey, boolean begunEarly, Instant now) throws IOException {
        Set<String> claimed = store.claims().studyKeys();
        boolean anotherDue = database
                .read(entities -> entities.createQuery(
                                "select studyId from StudyProgress where state = :waiting and reason = '' and dueAtMillis <= :now and studyId <> :own",
                                String.class)
                        .setParameter("waiting", StudyState.RECEIVING)
                        .setParameter("now", now.toEpochMilli())
                        .setParameter("own", studyKey)
                        .setMaxResults(claimed.size() + 1)
                        .getResultList())
                .stream()
                .anyMatch(key -> !claimed.contains(key));
        return new NextAction.Facts(claimed.contains(studyKey), isDiskFull(), anotherDue, begunEarly);
    }

    /** Reception stops first, which leaves room to finish what it has taken and so to let retention free more. */
    boolean isDiskFull() {
        return store.freeBytes() < Math.min(settings.operations().leastFreeBytes() / 2, 128L << 20);
    }

    boolean isOvertaken(StudyProgress asRead) {
        return !unlessOvertaken(asRead, current -> {});
    }

    /** Returns false, and changes nothing, if since it was read the study has grown, been deleted, or been finished by another worker. */
    boolean unlessOvertaken(StudyProgress asRead, Consumer<StudyProgress> change) {
        return database.update(entities -> {
            StudyProgress current = entities.find(StudyProgress.class, asRead.studyId());
            if (current == null
                    || current.arrival() != asRead.arrival()
                    || current.state().isFinal()) {
                return false;
            }
            change.accept(current);
            return true;
        });
    }

    /** The count is put on the disk, so that it outlasts a study that kills the process. */
    boolean beginAttempt(StudyProgress asRead) throws IOException {
        boolean begun = unlessOvertaken(asRead, StudyProgress::beginAttempt);
        database.sync();
        return begun;
    }
}
