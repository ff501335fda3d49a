package org.biolattice.workflow.receiving;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.archive.Claim;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.Inbox;
import org.biolattice.archive.Spooled;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.LeanHeader;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.AssociationException;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.web.Multipart;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.state.RevisionFolders;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The instances of one association, request or upload. While it carries a study, that study is not analysed. */
public final class Intake implements Closeable {
    private static final Logger LOG = Logger.getLogger(Intake.class);
    private static final int INDEX_BATCH = 100;
    static final Status DISK_LOW = new Status(Status.OUT_OF_RESOURCES, "the disk is nearly full");

    /** What became of one object. The header is empty if it could not be parsed. */
    public record Receipt(Status status, DataSet header) {}

    /** One study within this intake. */
    private static final class Arrival {
        private final Claim claim;
        private final List<DicomFile> unindexed = new ArrayList<>();
        /** The key of one instance of each batch that has been indexed. */
        private final List<String> witnesses = new ArrayList<>();

        /** The batch that is being indexed while more arrive, and whether that worked. */
        private List<DicomFile> batch = List.of();

        private CompletableFuture<Boolean> indexed = CompletableFuture.completedFuture(false);

        private Instant lastSeen = Instant.MIN;
        private Trigger trigger = Trigger.NOTHING;

        Arrival(Claim claim) {
            this.claim = claim;
        }

        /** Waits for the batch. One that could not be indexed goes with the next. */
        void endBatch() {
            if (indexed.join() && !batch.isEmpty()) {
                witnesses.add(FileStore.keyOf(batch.get(0).header()));
            } else {
                unindexed.addAll(0, batch);
            }
            batch = List.of();
        }
    }

    private final Handover handover;
    private final FileStore store;
    private final NodeMetrics metrics;
    private final Clock clock;
    private final Duration quietPeriod;
    private final Caller sender;
    private final @Nullable Inbox inbox;
    private final Consumer<Intake> whenClosed;
    private @Nullable Status lastRejection;
    private final Map<String, Arrival> arrivals = new HashMap<>();
    private final Set<Path> syncedFolders = new HashSet<>();

    Intake(
            Handover handover,
            FileStore store,
            NodeMetrics metrics,
            Clock clock,
            Caller sender,
            Duration quietPeriod,
            @Nullable Inbox inbox,
            Consumer<Intake> whenClosed) {
        this.inbox = inbox;
        this.whenClosed = whenClosed;
        this.sender = sender;
        this.handover = handover;
        this.store = store;
        this.metrics = metrics;
        this.clock = clock;
        this.quietPeriod = quietPeriod;
    }

    /**
     * Gives success only when the instance would survive a power cut. Throws only if the sender's stream breaks.
     *
     * @param promised attributes that the sender named beforehand, and that the object must have too
     */
    public Receipt store(Association.Body file, DataSet promised) throws IOException {
        Receipt receipt = handover.isDiskLow() ? new Receipt(DISK_LOW, promised) : receive(file, promised);
        if (!receipt.status().isDone()) {
            metrics.instanceRejected();
            // A sender that goes on regardless would otherwise fill the log with one cause.
            if (!receipt.status().equals(lastRejection)) {
                String uid = (promised.contains(Tag.SOP_INSTANCE_UID) ? promised : receipt.header())
                        .text(Tag.SOP_INSTANCE_UID);
                LOG.warnf(
                        "%s was not stored: %s",
                        uid.isEmpty() ? "An object" : "Instance " + FileStore.nameOf(uid), receipt.status());
            }
            lastRejection = receipt.status().isOutOfResources() ? receipt.status() : null;
        }
        return receipt;
    }

    private Receipt receive(Association.Body file, DataSet promised) throws IOException {
        Status status;
        DataSet header = DataSet.EMPTY;
        try (Spooled spooled =
                Spooled.receive(store, out -> file.writeTo(new ReservedSpace(out, handover::isDiskLow)), inbox)) {
            header = LeanHeader.outline(spooled.file()).header();
            Optional<String> objection = objection(header, promised);
            status = objection.isPresent()
                    ? new Status(Status.DOES_NOT_MATCH_SOP_CLASS, objection.get())
                    : keep(spooled);
        } catch (AssociationException | Multipart.MalformedException e) {
            throw e;
        } catch (ReservedSpace.ReachedException e) {
            status = DISK_LOW;
        } catch (DicomException e) {
            status = new Status(Status.CANNOT_UNDERSTAND, Causes.describe(e));
        } catch (IOException e) {
            LOG.errorf("Cannot write to the archive: %s", Causes.describe(e));
            status = new Status(Status.OUT_OF_RESOURCES, "the archive cannot be written");
        }
        return new Receipt(status, header);
    }

    @Override
    public void close() {
        handOn(Instant.MAX);
        whenClosed.accept(this);
        try {
            if (inbox != null) {
                inbox.close();
            }
        } catch (IOException e) {
            LOG.warnf("An inbox is left until the next start: %s", Causes.describe(e));
        }
    }

    /** Hands on the studies of which nothing has come since then. */
    synchronized void handOn(Instant idleSince) {
        for (Arrival arrival : List.copyOf(arrivals.values())) {
            if (arrival.lastSeen.isBefore(idleSince)) {
                try {
                    if (inbox != null) {
                        inbox.settle();
                    }
                    arrival.endBatch();
                    handover.requireIndexed(arrival.witnesses);
                    handover.settle(arrival.claim, arrival.unindexed, arrival.trigger, quietPeriod);
                    handover.release(arrival.claim);
                } catch (IOException | RuntimeException e) {
                    LOG.warnf(
                            "Study %s is stored, and will be indexed later: %s",
                            arrival.claim.studyKey(), Causes.describe(e));
                }
                arrivals.remove(arrival.claim.studyKey());
                handover.letGo(arrival.claim);
                // The study may now be deleted, and come again.
                syncedFolders.clear();
            }
        }
    }

    private synchronized Status keep(Spooled spooled) throws IOException {
        DataSet header = spooled.file().header();
        String key = FileStore.keyOf(header);
        String studyKey = FileStore.nameOf(spooled.file().studyInstanceUid());
        if (OwnResults.isOurs(header)
                && (store.path(key).toFile().length() > 0
                        || new RevisionFolders(store, studyKey)
                                .withheldObjects()
                                .contains(key))) {
            // We hold the original; what a PACS routes back may have been compressed or edited.
            return Status.SUCCESS;
        }
        Arrival arrival = arrivals.get(studyKey);
        boolean first = arrival == null;
        if (arrival == null) {
            Optional<Claim> claim = handover.admit(studyKey, sender);
            if (claim.isEmpty()) {
                return new Status(Status.OUT_OF_RESOURCES, "too many studies are waiting for analysis");
            }
            arrival = new Arrival(claim.get());
            arrivals.put(studyKey, arrival);
        }
        if (Trigger.of(header) == Trigger.IMAGES) {
            handover.withholdIfCorrected(studyKey, header);
        }
        long size = Files.size(spooled.file().path());
        arrival.lastSeen = clock.instant();
        arrival.unindexed.add(LeanHeader.outline(spooled.keep(syncedFolders)));
        arrival.trigger = Collections.max(List.of(arrival.trigger, Trigger.of(header)));
        metrics.instanceStored(size);
        // The first is indexed at once, so that the study shows as arriving.
        if (first || (arrival.unindexed.size() >= INDEX_BATCH && arrival.indexed.isDone())) {
            arrival.endBatch();
            arrival.batch = List.copyOf(arrival.unindexed);
            arrival.unindexed.clear();
            arrival.indexed = handover.startIndexing(studyKey, arrival.batch, arrival.trigger);
        }
        return Status.SUCCESS;
    }

    private static Optional<String> objection(DataSet header, DataSet promised) {
        if (IntStream.of(Tag.STUDY_INSTANCE_UID, Tag.SERIES_INSTANCE_UID, Tag.SOP_INSTANCE_UID, Tag.SOP_CLASS_UID)
                .mapToObj(header::text)
                .anyMatch(String::isEmpty)) {
            return Optional.of("a study, series, instance or class UID is missing");
        }
        return promised.elements().stream()
                .map(Element::tag)
                .filter(tag -> !header.text(tag).equals(promised.text(tag)))
                .findFirst()
                .map(tag -> Tag.describe(tag) + " is not the request's");
    }
}
