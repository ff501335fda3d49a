package org.biolattice.workflow.keeping;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.archive.StudyIndex;
import org.biolattice.files.Folders;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jboss.logging.Logger;

/** Removes a study with all that came from it. A crash leaves it whole, or finishes the removal at the next start. */
@Singleton
public class Deletion {
    private static final Logger LOG = Logger.getLogger(Deletion.class);

    /** Longer than any live deletion takes between marking a study and removing its rows. */
    private static final Duration UNFINISHED = Duration.ofMinutes(3);

    private final FileStore store;
    private final Database database;
    private final NodeMetrics metrics;

    private final AuditLog audit;

    Deletion(FileStore store, Database database, NodeMetrics metrics, AuditLog audit) {
        this.audit = audit;
        this.store = store;
        this.database = database;
        this.metrics = metrics;
    }

    /** Returns false, and removes nothing, if the study is arriving or being analysed, or the condition fails. */
    public boolean delete(String studyKey, Caller caller, String why, Predicate<EntityManager> condition)
            throws IOException {
        if (!mark(studyKey)) {
            return false;
        }
        if (!database.update(entities -> condition.test(entities) && removeRows(entities, studyKey))) {
            Files.delete(store.deletionMark(studyKey));
            return false;
        }
        audit.record(caller, AuditLog.Action.DELETE, studyKey, why);
        database.sync();
        finish(studyKey);
        metrics.studyDeleted();
        LOG.infof("Study %s deleted", studyKey);
        return true;
    }

    /** With no other process about, every mark is left from a crash. */
    public void finishInterrupted(boolean alone) throws IOException {
        for (Path mark : store.deletionMarks()) {
            long marked = mark.toFile().lastModified();
            if (alone || (marked > 0 && marked < System.currentTimeMillis() - UNFINISHED.toMillis())) {
                finish(Folders.nameOf(mark));
            }
        }
    }

    /** Returns false if the study is arriving, or somebody else is deleting it. */
    private boolean mark(String studyKey) throws IOException {
        Path mark = store.deletionMark(studyKey);
        try {
            Files.createFile(mark);
        } catch (FileAlreadyExistsException e) {
            return false;
        }
        Durable.sync(requireNonNull(mark.getParent()));
        return !store.isClaimed(studyKey) || !Files.deleteIfExists(mark);
    }

    /** In a writer's turn, so that a second process cannot remove the study after it has come again. */
    private void finish(String studyKey) throws IOException {
        List<Path> discarded = database.update(entities -> {
            try {
                Path mark = store.deletionMark(studyKey);
                List<Path> folders = Files.exists(mark) && entities.find(StudyEntry.class, studyKey) == null
                        ? store.discard(studyKey)
                        : List.<Path>of();
                Files.deleteIfExists(mark);
                Durable.sync(requireNonNull(mark.getParent()));
                return folders;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        for (Path folder : discarded) {
            Folders.delete(folder);
        }
    }

    /** Its jobs then find nothing to do. */
    private static boolean removeRows(EntityManager entities, String studyKey) {
        StudyProgress progress = entities.find(StudyProgress.class, studyKey);
        if (progress == null || progress.state() == StudyState.ANALYSING) {
            return false;
        }
        entities.createQuery(
                        "delete from Delivery where revisionId in (select id from Revision where studyId = :study)")
                .setParameter("study", studyKey)
                .executeUpdate();
        Revision.of(entities, studyKey).forEach(entities::remove);
        entities.remove(progress);
        entities.flush();
        new StudyIndex(entities).remove(studyKey);
        return true;
    }
}
