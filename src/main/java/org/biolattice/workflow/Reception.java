package org.biolattice.workflow;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.AssociationException;
import org.biolattice.dicom.net.Dimse;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.StorageProvider;
import org.jboss.logging.Logger;

/** Takes instances in. A study is handed on for analysis when its sender has finished with it, or after a crash. */
@Singleton
public class Reception {
    private static final Logger LOG = Logger.getLogger(Reception.class);

    private final FileStore store;
    private final Database database;
    private final AnalysisJobs analyses;
    private final NodeMetrics metrics;
    private final Duration idleTimeout;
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
        this.idleTimeout = settings.timeouts().idle();
        this.clock = clock;
    }

    /** For the instances of one association. */
    public Intake open() {
        var intake = new Intake();
        intakes.add(intake);
        return intake;
    }

    /** Hands on studies that a long-lived association has left idle, and those whose claims nobody holds. */
    void sweep() throws IOException {
        intakes.forEach(intake -> intake.handOn(clock.instant().minus(idleTimeout)));
        for (FileStore.Claim claim : store.claims()) {
            // A holder releases its claim before it lets go of it, so one that still exists has been abandoned.
            if (!held.contains(claim) && Files.exists(claim.file())) {
                try (FileScan study = store.scan(claim.studyKey())) {
                    LOG.infof(
                            "Study %s: recovering %d instances from an interrupted reception",
                            claim.studyKey(), study.files().size());
                    settle(claim, study.files(), !study.files().isEmpty());
                }
            }
        }
    }

    private void settle(FileStore.Claim claim, List<DicomFile> unindexed, boolean needsAnalysis) throws IOException {
        database.write(entities -> {
            new StudyIndex(entities).add(unindexed);
            if (needsAnalysis) {
                analyses.afterQuietPeriod(entities, claim.studyKey());
            }
        });
        database.sync();
        claim.release();
    }

    /** One study within one intake. */
    private static final class Arrival {
        private final FileStore.Claim claim;
        private final List<DicomFile> unindexed = new ArrayList<>();
        private Instant lastSeen = Instant.MIN;
        private boolean needsAnalysis;

        Arrival(FileStore.Claim claim) {
            this.claim = claim;
        }
    }

    /** The instances of one sender. While it carries a study, that study is not analysed. */
    public final class Intake implements StorageProvider.Sink {
        private static final int INDEX_BATCH = 500;

        private final Map<String, Arrival> arrivals = new HashMap<>();
        private final Set<Path> syncedFolders = new HashSet<>();

        private Intake() {}

        /** Answers success only when the instance would survive a power cut. */
        @Override
        public Status store(Association.Message request) throws AssociationException {
            Status status;
            try (FileStore.Spooled spooled = store.spool(request::writeFile)) {
                Optional<String> objection = objection(spooled.file(), request.command());
                status = objection.isPresent()
                        ? new Status(Status.DOES_NOT_MATCH_SOP_CLASS, objection.get())
                        : keep(spooled);
            } catch (AssociationException e) {
                throw e;
            } catch (DicomException e) {
                status = new Status(Status.CANNOT_UNDERSTAND, Causes.describe(e));
            } catch (IOException e) {
                LOG.errorf("Cannot write to the archive: %s", Causes.describe(e));
                status = new Status(Status.OUT_OF_RESOURCES, "the archive cannot be written");
            }
            if (!status.isDone()) {
                metrics.instanceRejected();
                LOG.warnf(
                        "Instance %s was not stored: %s",
                        FileStore.nameOf(request.command().sopInstanceUid()), status);
            }
            return status;
        }

        @Override
        public void close() {
            handOn(Instant.MAX);
            intakes.remove(this);
        }

        private synchronized Status keep(FileStore.Spooled spooled) throws IOException {
            String studyKey = FileStore.nameOf(spooled.file().studyInstanceUid());
            Arrival arrival = arrivals.get(studyKey);
            if (arrival == null) {
                arrival = claim(studyKey);
            }
            long size = Files.size(spooled.file().path());
            arrival.lastSeen = clock.instant();
            arrival.unindexed.add(spooled.keep(syncedFolders));
            arrival.needsAnalysis |= !OwnResults.isOurs(spooled.file().header());
            metrics.instanceStored(size);
            if (arrival.unindexed.size() % INDEX_BATCH == 0) {
                index(arrival.unindexed);
            }
            return Status.SUCCESS;
        }

        private Arrival claim(String studyKey) throws IOException {
            var arrival = new Arrival(store.newClaim(studyKey));
            held.add(arrival.claim);
            try {
                store.stake(arrival.claim);
            } catch (IOException e) {
                held.remove(arrival.claim);
                throw e;
            }
            arrivals.put(studyKey, arrival);
            return arrival;
        }

        /** The instances are safe whether or not this works, so a failure only leaves them for the next batch. */
        private void index(List<DicomFile> unindexed) {
            try {
                database.write(entities -> new StudyIndex(entities).add(unindexed));
                unindexed.clear();
            } catch (RuntimeException e) {
                LOG.warnf("Indexing will be tried again: %s", Causes.describe(e));
            }
        }

        private synchronized void handOn(Instant idleSince) {
            for (Arrival arrival : List.copyOf(arrivals.values())) {
                if (arrival.lastSeen.isBefore(idleSince)) {
                    try {
                        settle(arrival.claim, arrival.unindexed, arrival.needsAnalysis);
                    } catch (IOException | RuntimeException e) {
                        LOG.warnf(
                                "Study %s is stored, and will be indexed later: %s",
                                arrival.claim.studyKey(), Causes.describe(e));
                    }
                    arrivals.remove(arrival.claim.studyKey());
                    held.remove(arrival.claim);
                }
            }
        }

        private static Optional<String> objection(DicomFile file, Dimse command) {
            if (Stream.of(file.studyInstanceUid(), file.seriesInstanceUid(), file.sopInstanceUid(), file.sopClassUid())
                    .anyMatch(String::isEmpty)) {
                return Optional.of("a study, series, instance or class UID is missing");
            }
            return file.sopInstanceUid().equals(command.sopInstanceUid())
                    ? Optional.empty()
                    : Optional.of("the data set's SOP Instance UID is not the request's");
        }
    }
}
