package org.biolattice.workflow.receiving;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.Inbox;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Status;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.LostInUpload;
import org.jspecify.annotations.Nullable;

/**
 * Where bytes come in. Each association, request or upload gets an {@link Intake}, which stores its instances; when the
 * sender has finished with a study, {@link Handover} queues it.
 */
@Singleton
public class Reception {
    private final FileStore store;
    private final Handover handover;
    private final NodeMetrics metrics;
    private final NodeSettings settings;
    private final Clock clock;
    private final Set<Intake> intakes = ConcurrentHashMap.newKeySet();

    Reception(FileStore store, Handover handover, NodeMetrics metrics, NodeSettings settings, Clock clock) {
        this.store = store;
        this.handover = handover;
        this.metrics = metrics;
        this.settings = settings;
        this.clock = clock;
    }

    /** For a sender that may come back with more. */
    public Intake open(Caller sender) {
        return open(sender, settings.quietPeriod(), null);
    }

    /** The same for C-STORE, which has one instance after another wait for the disk. */
    public Intake openAssociation(Caller sender) {
        return open(sender, settings.quietPeriod(), settings.operations().shared() ? null : store.newInbox());
    }

    /**
     * Stores every DICOM object in a zip or a file, and returns a receipt for each. An upload is whole, so nothing
     * waits.
     *
     * @param announcedBytes the body's length, or 0 if the sender did not say
     */
    public List<Intake.Receipt> upload(Caller sender, InputStream body, long announcedBytes) throws IOException {
        List<Intake.Receipt> noRoom = List.of(new Intake.Receipt(Intake.DISK_LOW, DataSet.EMPTY));
        if (!handover.hasRoomFor(announcedBytes)) {
            return noRoom;
        }
        Path file = store.scratchFile();
        try (Intake intake = open(sender, Duration.ZERO, null)) {
            try (var out = new ReservedSpace(Files.newOutputStream(file), handover::isDiskLow)) {
                body.transferTo(out);
            }
            List<Intake.Receipt> receipts = new ArrayList<>();
            try (FileScan scan = FileScan.of(file, FileScan.Progress.NONE)) {
                for (DicomFile object : scan.files()) {
                    receipts.add(intake.store(object::writeWithMeta, DataSet.EMPTY));
                }
                scan.unreadable()
                        .forEach(damaged -> receipts.add(new Intake.Receipt(
                                new Status(Status.CANNOT_UNDERSTAND, damaged.cause()), DataSet.EMPTY)));
            }
            noteLosses(receipts);
            return receipts;
        } catch (ReservedSpace.ReachedException e) {
            return noRoom;
        } finally {
            Files.deleteIfExists(file);
        }
    }

    /** Hands on studies that a long-lived association has left idle. */
    public void handOnIdle() {
        intakes.forEach(intake ->
                intake.handOn(clock.instant().minus(settings.timeouts().idle())));
    }

    /** A damaged file does not say whose it is, so it counts against every study of its upload. */
    private void noteLosses(List<Intake.Receipt> receipts) throws IOException {
        List<Intake.Receipt> stored =
                receipts.stream().filter(receipt -> receipt.status().isDone()).toList();
        Map<String, Long> images = stored.stream()
                .filter(receipt -> Trigger.of(receipt.header()) == Trigger.IMAGES)
                .collect(Collectors.groupingBy(
                        receipt -> FileStore.nameOf(receipt.header().text(Tag.STUDY_INSTANCE_UID)),
                        Collectors.counting()));
        for (var study : images.entrySet()) {
            new LostInUpload(study.getValue().intValue(), receipts.size() - stored.size()).write(store, study.getKey());
        }
    }

    private Intake open(Caller sender, Duration quietPeriod, @Nullable Inbox inbox) {
        var intake = new Intake(handover, store, metrics, clock, sender, quietPeriod, inbox, intakes::remove);
        intakes.add(intake);
        return intake;
    }
}
