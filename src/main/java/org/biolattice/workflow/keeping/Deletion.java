package org.biolattice.workflow.keeping;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.biolattice.archive.Claim;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.archive.StudyIndex;
import org.biolattice.files.Folders;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.monitoring.Damage;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.state.ArchiveIdentity;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jboss.logging.Logger;

/** Removes a study with all that came from it. A crash leaves it whole, or finishes the removal at the next start. */
@Singleton
public record Deletion(
        FileStore store,
        Database database,
        ArchiveIdentity identity,
        NodeMetrics metrics,
        Damage damage,
        AuditLog audit) {
    private static final Logger LOG = Logger.getLogger(Deletion.class);

    /** Longer than any live deletion takes between marking a study and removing its rows. */
    private static final Duration UNFINISHED = Duration.ofMinutes(3);

    /** Returns false, and removes nothing, if the study is arriving or being analysed, or the condition fails. */
    public boolean delete(String studyKey, Caller caller, String why, Predicate<EntityManager> condition)
            throws IOException {
        return remove(studyKey, caller, why, entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, studyKey);
            return progress != null && progress.state() != StudyState.ANALYSING && condition.test(entities);
        });
    }

    /** Removes the entries and results of a study that has no file in the archive. */
    void removeRemains(String studyKey) throws IOException {
        if (Files.exists(store.resultsOf(studyKey))
                || database.read(entities -> entities.find(StudyEntry.class, studyKey) != null)) {
            remove(
                    studyKey,
                    Caller.NODE,
                    "its images are gone",
                    entities -> store.instanceKeys(studyKey).isEmpty());
        }
    }

    private boolean remove(String studyKey, Caller caller, String why, Database.Change<Boolean> condition)
            throws IOException {
        identity.requireFolder();
        if (!mark(studyKey)) {
            return false;
        }
        if (!database.change(entities -> condition.apply(entities) && removeRows(entities, studyKey))) {
            Files.delete(store.deletionMark(studyKey));
            return false;
        }
        audit.record(caller, AuditLog.Action.DELETE, studyKey, why);
        database.sync();
        finish(studyKey, false);
        metrics.studyDeleted();
        damage.mended(studyKey);
        LOG.infof("Study %s deleted", studyKey);
        return true;
    }

    /** With no other process about, every mark is left from a crash. */
    public void finishInterrupted(boolean alone) throws IOException {
        for (Path mark : store.deletionMarks()) {
            long marked = mark.toFile().lastModified();
            if (alone || (marked > 0 && marked < System.currentTimeMillis() - UNFINISHED.toMillis())) {
                finish(Folders.nameOf(mark), true);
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
        return !store.claims().isOn(studyKey) || !Files.deleteIfExists(mark);
    }

    /** In a writer's turn, so that a second process cannot remove the study after it has come again. */
    private void finish(String studyKey, boolean interrupted) throws IOException {
        List<Path> discarded = database.change(entities -> {
            Path mark = store.deletionMark(studyKey);
            // A mark beside a sender's claim was about to be withdrawn when its process died.
            boolean arriving = store.claims().all().stream()
                    .anyMatch(claim -> claim.studyKey().equals(studyKey) && claim.purpose() == Claim.Purpose.RECEIVING);
            // A deletion that is about to be answered holds even if its rows are back, as after a restore.
            boolean due = Files.exists(mark)
                    && (!interrupted || (entities.find(StudyEntry.class, studyKey) == null && !arriving));
            List<Path> folders = due && removeRows(entities, studyKey) ? store.discard(studyKey) : List.<Path>of();
            Files.deleteIfExists(mark);
            Durable.sync(requireNonNull(mark.getParent()));
            return folders;
        });
        for (Path folder : discarded) {
            Folders.delete(folder);
        }
    }

    /** Its jobs then find nothing to do. */
    private static boolean removeRows(EntityManager entities, String studyKey) {
        Revision.of(entities, studyKey).forEach(revision -> revision.removeFrom(entities));
        Optional.ofNullable(entities.find(StudyProgress.class, studyKey)).ifPresent(entities::remove);
        entities.flush();
        new StudyIndex(entities).remove(studyKey);
        return true;
    }
}
