package org.biolattice.workflow.delivering;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.Remote;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.JobQueue;
import org.jboss.logging.Logger;

/** Sends each revision to each destination, until every result has been taken, refused or given up. */
@Singleton
public class DeliveryJobs {
    private static final Logger LOG = Logger.getLogger(DeliveryJobs.class);
    private static final int CONNECTIONS_PER_DESTINATION = 2;

    /** One destination's own share of the threads, so that it cannot hold up another's results however it hangs. */
    private static final class Lane {
        private final Destination destination;
        private final Semaphore free = new Semaphore(CONNECTIONS_PER_DESTINATION);
        private volatile boolean failing;

        Lane(Destination destination) {
            this.destination = destination;
        }
    }

    private final FileStore store;
    private final Database database;
    private final Deliveries deliveries;
    private final NodeSettings settings;
    private final NodeMetrics metrics;
    private final AuditLog audit;
    private final Clock clock;
    private final Map<String, Lane> lanes;

    DeliveryJobs(
            FileStore store,
            Database database,
            Deliveries deliveries,
            NodeSettings settings,
            NodeMetrics metrics,
            AuditLog audit,
            Clock clock) {
        this.store = store;
        this.database = database;
        this.deliveries = deliveries;
        this.settings = settings;
        this.metrics = metrics;
        this.audit = audit;
        this.clock = clock;
        lanes = settings.destinations().stream().collect(Collectors.toMap(Destination::name, Lane::new));
    }

    public int threads() {
        return CONNECTIONS_PER_DESTINATION * lanes.size() + 2;
    }

    public Optional<Instant> run(String id) throws IOException {
        List<Delivery> open = database.read(entities -> underWay(entities, id));
        if (open.isEmpty()) {
            return Optional.empty();
        }
        if (deliveries.hasReceipt(open.get(0))) {
            database.write(entities -> underWay(entities, id).forEach(Delivery::restore));
            return Optional.empty();
        }
        Lane lane = lanes.get(open.get(0).destination());
        if (lane == null) {
            database.write(entities -> underWay(entities, id)
                    .forEach(delivery ->
                            delivery.unanswered("the destination is no longer configured, so its results wait")));
        } else if (lane.free.tryAcquire()) {
            try {
                attempt(id, open, lane);
            } finally {
                lane.free.release();
            }
        } else {
            return Optional.of(clock.instant().plusSeconds(lane.failing ? 20 : 1));
        }
        return whatNext(id, open.get(0));
    }

    private void attempt(String id, List<Delivery> open, Lane lane) throws IOException {
        // Nothing leaves before the revision is on the disk, or a power cut could make it again with other times in it.
        database.sync();
        deliver(
                in(Delivery.State.PENDING, open).stream()
                        .filter(delivery -> !isWithdrawal(delivery))
                        .toList(),
                lane);
        commit(id, in(Delivery.State.COMMITTING, open), lane);
        List<Delivery> withdrawals =
                open.stream().filter(DeliveryJobs::isWithdrawal).toList();
        if (!withdrawals.isEmpty() && database.read(entities -> mayWithdraw(entities, withdrawals.get(0)))) {
            deliver(withdrawals, lane);
        }
    }

    /** Only once the destination has the report that replaces them, and nothing else of the study is on its way there. */
    private static boolean mayWithdraw(EntityManager entities, Delivery note) {
        return entities.createQuery(
                                "select count(*) from Delivery d join Revision r on r.id = d.revisionId where r.studyId = :study and d.destination = :destination and d.name <> :note and (d.state in :underWay or (d.revisionId = :revision and d.instanceId = :first and d.state not in :delivered))",
                                Long.class)
                        .setParameter("study", note.studyId())
                        .setParameter("destination", note.destination())
                        .setParameter("note", Withdrawals.NAME)
                        .setParameter("underWay", Delivery.State.UNDER_WAY)
                        .setParameter("revision", note.revisionId())
                        .setParameter("first", note.instanceId())
                        .setParameter("delivered", Delivery.State.DELIVERED)
                        .getSingleResult()
                == 0;
    }

    private static boolean isWithdrawal(Delivery delivery) {
        return delivery.name().equals(Withdrawals.NAME);
    }

    private void deliver(List<Delivery> pending, Lane lane) {
        if (!pending.isEmpty()) {
            Instant start = clock.instant();
            send(pending, lane);
            metrics.stageTook(NodeMetrics.Stage.DELIVERY, Duration.between(start, clock.instant()));
            database.write(entities -> pending.stream()
                    .filter(delivery -> delivery.isSameAs(entities.find(Delivery.class, delivery.id())))
                    .forEach(entities::merge));
            tell(pending);
        }
    }

    private void commit(String id, List<Delivery> stored, Lane lane) {
        if (!stored.isEmpty() && settings.clientOf(lane.destination) instanceof DicomClient client) {
            try {
                client.requestCommitment(
                        Deliveries.transactionUid(stored.get(0), clock.instant()),
                        filesOf(stored),
                        deliveries::reported);
            } catch (IOException e) {
                database.write(entities -> in(Delivery.State.COMMITTING, underWay(entities, id))
                        .forEach(delivery -> delivery.unanswered(Causes.describe(e))));
            }
        }
    }

    private void send(List<Delivery> pending, Lane lane) {
        try {
            Map<Path, Delivery> byFile =
                    pending.stream().collect(Collectors.toMap(deliveries::fileOf, delivery -> delivery));
            List<DicomFile> files = filesOf(pending);
            Remote client = settings.clientOf(lane.destination);
            Optional<Path> key = lane.destination.keyFile(settings.dataDir());
            if (key.isPresent()) {
                new SharedCopies(store, client, lane.destination, key.get()).send(byFile);
            } else {
                client.store(
                        files,
                        (file, status) ->
                                requireNonNull(byFile.get(file.path())).answered(status));
            }
            lane.failing = false;
        } catch (IOException e) {
            lane.failing = true;
            List<Delivery> left = in(Delivery.State.PENDING, pending);
            left.stream().findFirst().ifPresent(Delivery::interrupted);
            left.forEach(delivery -> delivery.unanswered(Causes.describe(e)));
        }
    }

    private void tell(List<Delivery> tried) {
        Delivery first = tried.get(0);
        tried.forEach(delivery -> metrics.deliveryTried(
                delivery.state() == Delivery.State.COMMITTING ? Delivery.State.SENT : delivery.state()));
        List<Delivery> refused = in(Delivery.State.REFUSED, tried);
        refused.forEach(delivery -> LOG.warnf(
                "%s refused the %s of revision %s: %s",
                first.destination(), delivery.name(), first.revisionId(), delivery.detail()));
        int sent = tried.size()
                - refused.size()
                - in(Delivery.State.PENDING, tried).size();
        if (sent > 0) {
            LOG.infof("Revision %s: %d results sent to %s", first.revisionId(), sent, first.destination());
            String[] revision = first.revisionId().split("/", 2);
            audit.record(
                    Caller.NODE,
                    AuditLog.Action.DELIVER,
                    revision[0],
                    sent + " results of revision " + revision[1] + " to " + first.destination());
        }
    }

    /** Each wait is as long as all before it, so the waits double. */
    private Optional<Instant> whatNext(String id, Delivery first) throws IOException {
        List<Delivery> left = database.read(entities -> underWay(entities, id));
        Duration age = Duration.between(first.createdAt(), clock.instant());
        Duration patienceLeft = settings.operations().deliveryPatience().minus(age);
        if (left.isEmpty()) {
            deliveries.writeReceipts(first.revisionId());
            return Optional.empty();
        }
        if (patienceLeft.isNegative()) {
            database.write(entities -> underWay(entities, id).forEach(Delivery::giveUp));
            left.forEach(delivery -> metrics.deliveryTried(Delivery.State.FAILED));
            LOG.errorf(
                    "Revision %s: gave up sending %d results to %s: %s",
                    first.revisionId(),
                    left.size(),
                    first.destination(),
                    left.get(0).detail());
            return Optional.empty();
        }
        if (!left.get(0).detail().isEmpty()) {
            LOG.warnf(
                    "Revision %s will be sent to %s again: %s",
                    first.revisionId(), first.destination(), left.get(0).detail());
        }
        return Optional.of(clock.instant().plus(JobQueue.boundedWait(Collections.min(List.of(age, patienceLeft)))));
    }

    private List<DicomFile> filesOf(List<Delivery> wanted) throws IOException {
        List<DicomFile> files = new ArrayList<>();
        for (Delivery delivery : wanted) {
            try {
                files.add(DicomFile.open(deliveries.fileOf(delivery)));
            } catch (IOException e) {
                // The repair sets the revision aside, and a new one takes its place.
                store.claims().askForRebuild(List.of(delivery.studyId()));
                throw new IOException("the " + delivery.name() + " cannot be read from the archive", e);
            }
        }
        return files;
    }

    private static List<Delivery> underWay(EntityManager entities, String jobId) {
        String[] parts = jobId.split(" ", 3);
        return entities.createQuery(
                        "from Delivery where id between :first and :last and revisionId = :revision and state in :states order by interruptions, id",
                        Delivery.class)
                .setParameter("first", Long.parseLong(parts[0]))
                .setParameter("last", Long.parseLong(parts[1]))
                .setParameter("revision", parts[2])
                .setParameter("states", Delivery.State.UNDER_WAY)
                .getResultList();
    }

    private static List<Delivery> in(Delivery.State state, List<Delivery> all) {
        return all.stream().filter(delivery -> delivery.state() == state).toList();
    }
}
