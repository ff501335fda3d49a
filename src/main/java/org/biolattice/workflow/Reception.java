package org.biolattice.workflow;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Status;
import org.jboss.logging.Logger;

/** Takes instances in. A study is handed on for analysis when its sender has finished with it, or after a crash. */
@Singleton
public class Reception {
    private static final Logger LOG = Logger.getLogger(Reception.class);

    static final Status DISK_LOW = new Status(Status.OUT_OF_RESOURCES, "the disk is nearly full");

    /** What arriving objects call for, weakest first. */
    enum Trigger {
        /** Our own results. */
        NOTHING,
        /** Anything that cannot change a result: it needs a verdict only for a study that has none. */
        FIRST_VERDICT,
        /** Somebody is waiting at the viewer, so an analysed study has no quiet period. */
        DRAWING,
        IMAGES;

        static Trigger ofAll(List<DicomFile> files) {
            return files.stream()
                    .map(file -> of(file.header()))
                    .max(Comparator.naturalOrder())
                    .orElse(NOTHING);
        }

        static Trigger of(DataSet header) {
            return OwnResults.isOurs(header)
                    ? NOTHING
                    : SopClass.isMrImage(header.text(Tag.SOP_CLASS_UID))
                            ? IMAGES
                            : Drawings.isDrawing(header) ? DRAWING : FIRST_VERDICT;
        }
    }

    private final FileStore store;
    private final Database database;
    private final AnalysisJobs analyses;
    private final NodeMetrics metrics;
    private final NodeSettings settings;
    private final Clock clock;
    private final Set<Intake> intakes = ConcurrentHashMap.newKeySet();
    private final Executor indexer = new ThreadPoolExecutor(
            0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> new Thread(task, "indexer"));
    private final Claims claims;
    private final Backlog backlog;
    private final AuditLog audit;

    Reception(
            FileStore store,
            Database database,
            AnalysisJobs analyses,
            NodeMetrics metrics,
            NodeSettings settings,
            Claims claims,
            Backlog backlog,
            AuditLog audit,
            Clock clock) {
        this.claims = claims;
        this.backlog = backlog;
        this.audit = audit;
        this.store = store;
        this.database = database;
        this.analyses = analyses;
        this.metrics = metrics;
        this.settings = settings;
        this.clock = clock;
    }

    /** For a sender that is not known. */
    public Intake open() {
        return open(Caller.UNKNOWN);
    }

    /** For a sender that is not known. */
    public List<Intake.Receipt> upload(InputStream body) throws IOException {
        return upload(Caller.UNKNOWN, body);
    }

    /** For a sender that may come back with more. */
    public Intake open(Caller sender) {
        return open(sender, settings.quietPeriod());
    }

    /**
     * Stores every DICOM object in a zip or a file, and returns a receipt for each. An upload is whole, so nothing
     * waits.
     */
    public List<Intake.Receipt> upload(Caller sender, InputStream body) throws IOException {
        if (isDiskLow()) {
            return List.of(new Intake.Receipt(DISK_LOW, DataSet.EMPTY));
        }
        Path file = store.scratchFile();
        try (Intake intake = open(sender, Duration.ZERO)) {
            Files.copy(body, file);
            List<Intake.Receipt> receipts = new ArrayList<>();
            try (FileScan scan = FileScan.of(file, FileScan.Progress.NONE)) {
                for (DicomFile object : scan.files()) {
                    receipts.add(intake.store(object::writeWithMeta, DataSet.EMPTY));
                }
                scan.unreadable()
                        .forEach(damaged -> receipts.add(new Intake.Receipt(
                                new Status(Status.CANNOT_UNDERSTAND, damaged.cause()), DataSet.EMPTY)));
            }
            return receipts;
        } finally {
            Files.deleteIfExists(file);
        }
    }

    /** Hands on studies that a long-lived association has left idle. */
    void handOnIdle() {
        intakes.forEach(intake ->
                intake.handOn(clock.instant().minus(settings.timeouts().idle())));
    }

    boolean isDiskLow() {
        return store.freeBytes() < settings.operations().leastFreeBytes();
    }

    /** Empty if too many studies are waiting. One that has begun to arrive is always let finish. */
    Optional<FileStore.Claim> admit(String studyKey, Caller sender) throws IOException {
        if (backlog.latest().studies() >= settings.operations().mostQueuedStudies() && !store.holds(studyKey)) {
            return Optional.empty();
        }
        FileStore.Claim claim = claims.take(studyKey);
        audit.record(sender, AuditLog.Action.SEND, studyKey, "");
        return Optional.of(claim);
    }

    void letGo(FileStore.Claim claim) {
        claims.letGo(claim);
    }

    /** H2 forgets its latest commits if it has to reopen, as after a full disk. */
    void requireIndexed(List<String> instanceKeys) throws IOException {
        if (!database.read(entities -> instanceKeys.stream().allMatch(new StudyIndex(entities)::holds))) {
            throw new IOException("the database has lost some of its entries");
        }
    }

    void closed(Intake intake) {
        intakes.remove(intake);
    }

    /** The instances are safe whether or not this works, so the sender need not wait for it. */
    CompletableFuture<Boolean> startIndexing(String studyKey, List<DicomFile> files, Trigger trigger) {
        return CompletableFuture.supplyAsync(() -> tryToIndex(studyKey, files, trigger), indexer);
    }

    private boolean tryToIndex(String studyKey, List<DicomFile> files, Trigger trigger) {
        try {
            database.write(entities -> index(entities, studyKey, files, trigger, clock.instant()));
            return true;
        } catch (RuntimeException e) {
            LOG.warnf("Indexing will be tried again: %s", Causes.describe(e));
            return false;
        }
    }

    void settle(FileStore.Claim claim, List<DicomFile> unindexed, Trigger trigger, Duration quietPeriod)
            throws IOException {
        database.write(entities -> {
            StudyProgress progress = index(entities, claim.studyKey(), unindexed, trigger, clock.instant());
            if (trigger == Trigger.DRAWING && progress.state().isFinal()) {
                analyses.now(entities, claim.studyKey());
            } else if (trigger != Trigger.NOTHING
                    && (trigger != Trigger.FIRST_VERDICT || !progress.state().isFinal())) {
                progress.received(clock.instant());
                analyses.after(quietPeriod, progress);
            }
        });
        database.sync();
        claims.release(claim);
    }

    static StudyProgress index(
            EntityManager entities, String studyKey, List<DicomFile> files, Trigger trigger, Instant received) {
        new StudyIndex(entities).add(files);
        StudyProgress progress = entities.find(StudyProgress.class, studyKey);
        if (progress == null) {
            progress = new StudyProgress(studyKey, received);
            if (trigger == Trigger.NOTHING) {
                // It is listed all the same, so that it can be deleted.
                progress.enter(StudyState.SKIPPED, "it holds only results of Bio-Lattice");
            }
            entities.persist(progress);
        }
        progress.filesChanged();
        return progress;
    }

    private Intake open(Caller sender, Duration quietPeriod) {
        var intake = new Intake(this, store, metrics, clock, sender, quietPeriod);
        intakes.add(intake);
        return intake;
    }
}
