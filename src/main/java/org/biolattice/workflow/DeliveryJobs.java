package org.biolattice.workflow;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.sql.DataSource;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.DicomFile;
import org.biolattice.report.objects.ResultKind;
import org.jboss.logging.Logger;

/** Sends each revision to each destination, until every result has been taken or finally refused. */
@Singleton
class DeliveryJobs {
    private static final Logger LOG = Logger.getLogger(DeliveryJobs.class);

    private final FileStore store;
    private final Database database;
    private final NodeSettings settings;
    private final NodeMetrics metrics;
    private final Clock clock;
    private final JobQueue queue;

    DeliveryJobs(
            FileStore store,
            Database database,
            NodeSettings settings,
            NodeMetrics metrics,
            Clock clock,
            DataSource dataSource) {
        this.store = store;
        this.database = database;
        this.settings = settings;
        this.metrics = metrics;
        this.clock = clock;
        this.queue = new JobQueue("delivery", 4, this::run, dataSource, clock);
    }

    JobQueue queue() {
        return queue;
    }

    /** Replaces the revision's earlier deliveries, and returns how many there now are. */
    int add(EntityManager entities, Revision revision, Map<String, DicomFile> results) {
        entities.createQuery("delete from Delivery where revisionId = :revision")
                .setParameter("revision", revision.id())
                .executeUpdate();
        int count = 0;
        for (Destination destination : settings.destinations()) {
            List<Delivery> wanted = results.entrySet().stream()
                    .filter(result -> destination
                            .kinds()
                            .contains(ResultKind.of(result.getValue().header())))
                    .map(result -> new Delivery(
                            revision.id(),
                            destination.name(),
                            result.getKey(),
                            FileStore.keyOf(result.getValue().header())))
                    .toList();
            wanted.forEach(entities::persist);
            if (!wanted.isEmpty()) {
                // Named by its range of deliveries, a job that has been replaced finds nothing left to do.
                queue.add(
                        wanted.get(0).id + " " + wanted.get(wanted.size() - 1).id + " " + revision.id(),
                        clock.instant());
            }
            count += wanted.size();
        }
        return count;
    }

    private Optional<Instant> run(String id) throws IOException {
        String[] parts = id.split(" ", 3);
        String revisionId = parts[2];
        // Nothing leaves before the revision is on the disk, or a power cut could make it again with other times in it.
        database.sync();
        List<Delivery> pending = database.read(entities -> entities.createQuery(
                        "from Delivery where id between :first and :last and state = :state order by interruptions, id",
                        Delivery.class)
                .setParameter("first", Long.parseLong(parts[0]))
                .setParameter("last", Long.parseLong(parts[1]))
                .setParameter("state", Delivery.State.PENDING)
                .getResultList());
        if (pending.isEmpty()) {
            return Optional.empty();
        }
        String destination = pending.get(0).destination();
        try {
            send(pending, destination);
        } catch (IOException e) {
            pending.stream()
                    .filter(DeliveryJobs::isPending)
                    .findFirst()
                    .ifPresent(delivery -> delivery.interruptions++);
            pending.stream()
                    .filter(DeliveryJobs::isPending)
                    .forEach(delivery -> delivery.unanswered(Causes.describe(e)));
        }
        database.write(entities -> pending.stream()
                .filter(delivery -> entities.find(Delivery.class, delivery.id) != null)
                .forEach(entities::merge));
        pending.forEach(delivery -> metrics.deliveryTried(delivery.state()));
        pending.stream()
                .filter(delivery -> delivery.state() == Delivery.State.REFUSED)
                .forEach(delivery -> LOG.warnf(
                        "%s refused the %s of revision %s: %s",
                        destination, delivery.name(), revisionId, delivery.detail()));
        Optional<Delivery> left =
                pending.stream().filter(DeliveryJobs::isPending).findFirst();
        if (left.isPresent()) {
            throw new IOException(left.get().detail());
        }
        LOG.infof(
                "Revision %s: %d results sent to %s",
                revisionId,
                pending.stream()
                        .filter(delivery -> delivery.state() == Delivery.State.SENT)
                        .count(),
                destination);
        return Optional.empty();
    }

    private void send(List<Delivery> deliveries, String destination) throws IOException {
        Destination target = settings.destinations().stream()
                .filter(configured -> configured.name().equals(destination))
                .findFirst()
                .orElseThrow(() -> new IOException("the destination is no longer configured, so its results wait"));
        Map<Path, Delivery> byFile = new HashMap<>();
        List<DicomFile> files = new ArrayList<>();
        for (Delivery delivery : deliveries) {
            files.add(DicomFile.open(store.path(delivery.instanceId())));
            byFile.put(store.path(delivery.instanceId()), delivery);
        }
        target.address()
                .client(settings.aeTitle(), settings.timeouts())
                .store(
                        files,
                        (file, status) ->
                                requireNonNull(byFile.get(file.path())).answered(status));
    }

    private static boolean isPending(Delivery delivery) {
        return delivery.state() == Delivery.State.PENDING;
    }
}
