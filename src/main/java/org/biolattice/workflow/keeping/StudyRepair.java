package org.biolattice.workflow.keeping;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.PatientIdentity;
import org.biolattice.files.Folders;
import org.biolattice.workflow.analysing.Revisions;
import org.biolattice.workflow.analysing.Withholding;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.receiving.Handover;
import org.biolattice.workflow.receiving.Trigger;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyEvent;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jboss.logging.Logger;

/**
 * Makes one study's entries follow its files, and writes lost notes again from its entries. It removes no file: what
 * cannot be served is set aside among the study's results.
 */
@Singleton
record StudyRepair(
        FileStore store,
        Database database,
        StudyComparison comparison,
        Revisions revisions,
        Withholding withholding,
        Deliveries deliveries,
        StudyNotes notes,
        Queues queues,
        AuditLog audit) {
    private static final Logger LOG = Logger.getLogger(StudyRepair.class);

    /** The caller has a claim on the study. */
    void repair(String studyKey, FileScan study) throws IOException {
        var folders = new RevisionFolders(store, studyKey);
        Set<PatientIdentity> patients =
                Withholding.patientsOf(study.files().stream().map(DicomFile::header));
        revisions.restoreNotes(studyKey);
        boolean withheld = withholding.withhold(studyKey, patients);
        boolean lostLatest = setAsideDamagedRevisions(folders) || withheld;
        for (DicomFile file : study.files()) {
            if (Withholding.isResultOfAnother(file.header(), patients) && Files.exists(file.path())) {
                folders.setAside(file.path());
            }
        }
        // What is left of a revision that was set aside belongs to no other.
        setAsideUnreadable(
                folders, List.copyOf(database.read(entities -> new StudyIndex(entities).ownResultKeys(studyKey))));
        setAsideEmptyFiles(folders, study.unreadable());
        List<DicomFile> files = study.files().stream()
                .filter(file ->
                        Files.exists(file.path()) && file.path().equals(store.path(FileStore.keyOf(file.header()))))
                .toList();
        if (files.isEmpty()) {
            return;
        }
        index(folders, files);
        revisions.adoptFolders(studyKey);
        resume(folders, RevisionNote.countInstances(files), lostLatest);
        database.sync();
    }

    /** Returns whether the latest was among them. */
    private boolean setAsideDamagedRevisions(RevisionFolders folders) throws IOException {
        String studyKey = folders.studyKey();
        List<Revision> rows = database.read(entities -> Revision.of(entities, studyKey));
        boolean lostLast = false;
        for (int number : StudyComparison.numbersIn(folders, rows)) {
            Optional<RevisionNote> note = RevisionNote.read(folders.of(number));
            Optional<String> damage = note.isEmpty()
                    ? Optional.of("its note is lost")
                    : comparison.damageTo(note.get(), folders.of(number), true);
            lostLast = damage.isPresent();
            if (lostLast) {
                List<String> objects = new ArrayList<>();
                note.ifPresent(found -> objects.addAll(found.objects().values()));
                rows.stream()
                        .filter(row -> row.number() == number)
                        .forEach(row -> objects.addAll(row.objects().values()));
                setAsideUnreadable(folders, objects);
                folders.setAsideAsDamaged(number);
                String what = "revision " + number + " is set aside: " + damage.orElseThrow();
                LOG.warnf("Study %s: %s", studyKey, what);
                audit.record(Caller.NODE, AuditLog.Action.CHANGE, studyKey, what);
            }
        }
        return lostLast;
    }

    private void setAsideUnreadable(RevisionFolders folders, List<String> resultKeys) throws IOException {
        for (String key : resultKeys) {
            try {
                DicomFile.open(store.path(key));
            } catch (DicomException damaged) {
                folders.setAside(store.path(key));
            } catch (NoSuchFileException gone) {
                // There is nothing left to set aside.
            }
        }
    }

    /** An empty file that the index knows was an image. It stays, and is reported until it has been sent again. */
    private void setAsideEmptyFiles(RevisionFolders folders, List<FileScan.Unreadable> unreadable) throws IOException {
        Set<Path> indexed =
                database.read(entities -> new StudyIndex(entities).instanceKeys(folders.studyKey())).stream()
                        .map(store::path)
                        .collect(Collectors.toSet());
        for (FileScan.Unreadable file : unreadable) {
            if (Files.exists(file.path()) && Files.size(file.path()) == 0 && !indexed.contains(file.path())) {
                LOG.warnf("Study %s: %s is empty, and is set aside", folders.studyKey(), Folders.nameOf(file.path()));
                folders.setAside(file.path());
            }
        }
    }

    private void index(RevisionFolders folders, List<DicomFile> files) throws IOException {
        String studyKey = folders.studyKey();
        Optional<RevisionNote> latest = folders.latestNote();
        Instant received = notes.receivedAt(studyKey)
                .or(() -> latest.map(note -> Instant.ofEpochMilli(
                        note.receivedAtMillis() > 0 ? note.receivedAtMillis() : note.createdAtMillis())))
                .orElseGet(() -> Instant.ofEpochMilli(files.stream()
                        .mapToLong(file -> file.path().toFile().lastModified())
                        .max()
                        .orElseThrow()));
        database.change(entities -> {
            StudyProgress progress = Handover.index(entities, studyKey, files, Trigger.ofAll(files), received);
            for (Revision row : Revision.of(entities, studyKey)) {
                if (RevisionNote.read(folders.of(row.number()))
                        .filter(row::isDescribedBy)
                        .isEmpty()) {
                    row.removeFrom(entities);
                }
            }
            progress.keepRevisions(Revision.of(entities, studyKey));
            var index = new StudyIndex(entities);
            List<String> gone = index.instanceKeys(studyKey).stream()
                    .filter(key -> Files.notExists(store.path(key)))
                    .toList();
            if (!gone.isEmpty()) {
                LOG.warnf(
                        "Study %s: %d instances are no longer in the archive, and leave the index",
                        studyKey, gone.size());
                index.removeInstances(gone);
            }
            latest.ifPresent(note -> progress.chooseIfLater(note.choice(), note.chosenAtMillis()));
            return progress;
        });
    }

    /** A study is analysed again only if its latest revision is lost, or does not cover it. */
    private void resume(RevisionFolders folders, long instances, boolean lostLatest) throws IOException {
        Optional<RevisionNote> latest = folders.latestNote();
        if (latest.isPresent()) {
            deliveries.followReceipts(folders.studyKey(), folders.highest(), latest.get());
        }
        database.change(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, folders.studyKey());
            notes.reconcile(entities, progress);
            boolean waiting = !progress.state().isFinal() && queues.analysis().holds(entities, progress.jobId());
            // A job that is under way may have published already, and would not notice the loss.
            if (waiting && !(lostLatest && progress.state() == StudyState.ANALYSING)) {
                return progress;
            }
            if (latest.isPresent() && latest.get().covers(progress, instances)) {
                progress.enter(
                        StudyEvent.RESTORE, latest.get().outcome(), latest.get().reason());
            } else if (instances > 0) {
                queues.analyseNow(progress);
            } else {
                progress.skipAsOwnResults();
            }
            return progress;
        });
    }
}
