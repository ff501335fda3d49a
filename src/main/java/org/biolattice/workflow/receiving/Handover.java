package org.biolattice.workflow.receiving;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.biolattice.archive.Claim;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.PatientIdentity;
import org.biolattice.text.Causes;
import org.biolattice.workflow.analysing.Withholding;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Backlog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;
import org.jboss.logging.Logger;

/** The database's side of reception: it admits a study, indexes what was stored, and queues the analysis. */
@Singleton
public record Handover(
        FileStore store,
        Database database,
        Queues queues,
        Claims claims,
        StudyNotes notes,
        Withholding withholding,
        Backlog backlog,
        AuditLog audit,
        NodeSettings settings,
        Clock clock) {
    private static final Logger LOG = Logger.getLogger(Handover.class);

    private static final Executor INDEXER = new ThreadPoolExecutor(
            0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> new Thread(task, "indexer"));

    boolean isDiskLow() {
        return !hasRoomFor(0);
    }

    boolean hasRoomFor(long bytes) {
        return store.freeBytes() - bytes >= settings.operations().leastFreeBytes();
    }

    /** Empty if too many studies are waiting. One that has begun to arrive is always let finish. */
    Optional<Claim> admit(String studyKey, Caller sender) throws IOException {
        if (backlog.latest().studies() >= settings.operations().mostQueuedStudies() && !store.holds(studyKey)) {
            return Optional.empty();
        }
        Claim claim = claims.take(studyKey);
        audit.record(sender, AuditLog.Action.SEND, studyKey, "");
        return Optional.of(claim);
    }

    /** If the image corrects the patient of the one that it replaces, the old patient's results go before it is stored. */
    void withholdIfCorrected(String studyKey, DataSet image) {
        Path replaced = store.path(FileStore.keyOf(image));
        try {
            if (Files.exists(replaced)
                    && !PatientIdentity.of(DicomFile.open(replaced).header()).equals(PatientIdentity.of(image))) {
                withholding.withhold(studyKey, Set.of(PatientIdentity.of(image)));
            }
        } catch (IOException | RuntimeException e) {
            LOG.debug("Its patient is compared when the study is indexed", e);
        }
    }

    /** The instances are safe whether or not this works, so the sender need not wait for it. */
    CompletableFuture<Boolean> startIndexing(String studyKey, List<DicomFile> files, Trigger trigger) {
        return CompletableFuture.supplyAsync(() -> tryToIndex(studyKey, files, trigger), INDEXER);
    }

    /** H2 forgets its latest commits if it has to reopen, as after a full disk. */
    void requireIndexed(List<String> instanceKeys) throws IOException {
        if (!database.read(entities -> instanceKeys.stream().allMatch(new StudyIndex(entities)::holds))) {
            throw new IOException("the database has lost some of its entries");
        }
    }

    /** Indexes the rest, and queues what the trigger calls for. The claim still keeps a deletion out. */
    public void settle(Claim claim, List<DicomFile> unindexed, Trigger trigger, Duration quietPeriod)
            throws IOException {
        boolean hasResults = database.change(entities -> {
            StudyProgress progress = index(entities, claim.studyKey(), unindexed, trigger, clock.instant());
            if (trigger == Trigger.DRAWING && progress.state().isFinal()) {
                queues.analyseNow(progress);
            } else if (trigger != Trigger.NOTHING
                    && (trigger != Trigger.FIRST_VERDICT || !progress.state().isFinal())) {
                progress.received(clock.instant());
                queues.analyseAfter(quietPeriod, progress);
            }
            notes.reconcile(entities, progress);
            return progress.revision() > 0;
        });
        if (hasResults && (trigger == Trigger.IMAGES || trigger == Trigger.NOTHING)) {
            // Images under new UIDs, or results that a PACS routes back, may name another patient than the revisions
            // do.
            store.claims().askForRebuild(List.of(claim.studyKey()));
        }
        database.sync();
    }

    void release(Claim claim) throws IOException {
        claims.release(claim);
    }

    void letGo(Claim claim) {
        claims.letGo(claim);
    }

    public static StudyProgress index(
            EntityManager entities, String studyKey, List<DicomFile> files, Trigger trigger, Instant received) {
        new StudyIndex(entities).add(files);
        StudyProgress progress = entities.find(StudyProgress.class, studyKey);
        if (progress == null) {
            progress = new StudyProgress(studyKey, received);
            if (trigger == Trigger.NOTHING) {
                progress.skipAsOwnResults();
            }
            entities.persist(progress);
        }
        progress.filesChanged();
        return progress;
    }

    public boolean tryToIndex(String studyKey, List<DicomFile> files, Trigger trigger) {
        try {
            database.write(entities -> index(entities, studyKey, files, trigger, clock.instant()));
            return true;
        } catch (RuntimeException e) {
            LOG.warnf("Indexing will be tried again: %s", Causes.describe(e));
            return false;
        }
    }
}
