package org.biolattice.workflow;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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

    /** What arriving objects call for, weakest first. */
    enum Trigger {
        /** Our own results. */
        NOTHING,
        /** Anything that cannot change a result: it needs a verdict only for a study that has none. */
        FIRST_VERDICT,
        /** Somebody is waiting at the viewer, so an analysed study has no quiet period. */
        DRAWING,
        IMAGES;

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
    private final Set<FileStore.Claim> held = ConcurrentHashMap.newKeySet();

    Reception(
            FileStore store,
            Database database,
            AnalysisJobs analyses,
            NodeMetrics metrics,
            NodeSettings settings,
            Clock clock) {
        this.store = store;
        this.database = database;
        this.analyses = analyses;
        this.metrics = metrics;
        this.settings = settings;
        this.clock = clock;
    }

    /** For a sender that may come back with more. */
    public Intake open() {
        return open(settings.quietPeriod());
    }

    /**
     * Stores every DICOM object in a zip or a file, and returns a receipt for each. An upload is whole, so nothing
     * waits.
     */
    public List<Intake.Receipt> upload(InputStream body) throws IOException {
        Path file = store.scratchFile();
        try (Intake intake = open(Duration.ZERO)) {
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

    /** Hands on studies that a long-lived association has left idle, and those whose claims nobody holds. */
    void sweep() throws IOException {
        intakes.forEach(intake ->
                intake.handOn(clock.instant().minus(settings.timeouts().idle())));
        for (FileStore.Claim claim : store.claims()) {
            // A holder releases its claim before it lets go of it, so one that still exists has been abandoned.
            if (!held.contains(claim) && Files.exists(claim.file())) {
                try (FileScan study = store.scan(claim.studyKey())) {
                    LOG.infof(
                            "Study %s: recovering %d instances from an interrupted reception",
                            claim.studyKey(), study.files().size());
                    settle(
                            claim,
                            study.files(),
                            study.files().stream()
                                    .map(file -> Trigger.of(file.header()))
                                    .max(Comparator.naturalOrder())
                                    .orElse(Trigger.NOTHING),
                            settings.quietPeriod());
                } catch (IOException | RuntimeException e) {
                    LOG.warnf("Study %s will be recovered later: %s", claim.studyKey(), Causes.describe(e));
                }
            }
        }
    }

    FileStore.Claim claim(String studyKey) throws IOException {
        FileStore.Claim claim = store.newClaim(studyKey);
        held.add(claim);
        try {
            store.stake(claim);
            return claim;
        } catch (IOException e) {
            letGo(claim);
            throw e;
        }
    }

    void letGo(FileStore.Claim claim) {
        held.remove(claim);
    }

    void closed(Intake intake) {
        intakes.remove(intake);
    }

    /** The instances are safe whether or not this works, so a failure only leaves them for the next batch. */
    boolean tryToIndex(String studyKey, List<DicomFile> files, Trigger trigger) {
        try {
            database.write(entities -> index(entities, studyKey, files, trigger));
            return true;
        } catch (RuntimeException e) {
            LOG.warnf("Indexing will be tried again: %s", Causes.describe(e));
            return false;
        }
    }

    void settle(FileStore.Claim claim, List<DicomFile> unindexed, Trigger trigger, Duration quietPeriod)
            throws IOException {
        database.write(entities -> index(entities, claim.studyKey(), unindexed, trigger)
                .ifPresent(progress -> {
                    if (trigger == Trigger.DRAWING && progress.state().isFinal()) {
                        analyses.now(entities, claim.studyKey());
                    } else if (trigger != Trigger.FIRST_VERDICT
                            || !progress.state().isFinal()) {
                        progress.received(clock.instant());
                        analyses.after(quietPeriod, progress);
                    }
                }));
        database.sync();
        claim.release();
    }

    private Optional<StudyProgress> index(
            EntityManager entities, String studyKey, List<DicomFile> files, Trigger trigger) {
        new StudyIndex(entities).add(files);
        if (trigger == Trigger.NOTHING) {
            return Optional.empty();
        }
        if (entities.find(StudyProgress.class, studyKey) == null) {
            entities.persist(new StudyProgress(studyKey, clock.instant()));
        }
        return Optional.of(entities.find(StudyProgress.class, studyKey));
    }

    private Intake open(Duration quietPeriod) {
        var intake = new Intake(this, store, metrics, clock, quietPeriod);
        intakes.add(intake);
        return intake;
    }
}
