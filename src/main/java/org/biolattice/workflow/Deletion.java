package org.biolattice.workflow;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Predicate;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.Folders;
import org.jboss.logging.Logger;

/** Removes a study with all that came from it. A crash leaves it whole, or finishes the removal at the next start. */
@Singleton
class Deletion {
    private static final Logger LOG = Logger.getLogger(Deletion.class);

    /** Longer than any live deletion takes between marking a study and removing its rows. */
    private static final Duration UNFINISHED = Duration.ofMinutes(3);

    private final FileStore store;
    private final Database database;
    private final NodeMetrics metrics;

    Deletion(FileStore store, Database database, NodeMetrics metrics) {
        this.store = store;
        this.database = database;
        this.metrics = metrics;
    }

    /** Returns false, and removes nothing, if the study is arriving or being analysed, or the condition fails. */
    boolean delete(String studyKey, Predicate<EntityManager> condition) throws IOException {
        Path mark = store.deletionMark(studyKey);
        try {
            Files.createFile(mark);
        } catch (FileAlreadyExistsException e) {
            return false;
        }
        Durable.sync(requireNonNull(mark.getParent()));
        if (store.isClaimed(studyKey)
                || !database.update(entities -> condition.test(entities) && removeRows(entities, studyKey))) {
            Files.delete(mark);
            return false;
        }
        database.sync();
        store.deleteFilesOf(studyKey);
        Files.deleteIfExists(mark);
        metrics.studyDeleted();
        LOG.infof("Study %s deleted", studyKey);
        return true;
    }

    /** With no other process about, every mark is left from a crash. */
    void finishInterrupted(boolean alone) throws IOException {
        for (Path mark : store.deletionMarks()) {
            if (alone || mark.toFile().lastModified() < System.currentTimeMillis() - UNFINISHED.toMillis()) {
                String studyKey = Folders.nameOf(mark);
                if (database.read(entities -> entities.find(StudyEntry.class, studyKey) == null)) {
                    store.deleteFilesOf(studyKey);
                }
                Files.deleteIfExists(mark);
            }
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
