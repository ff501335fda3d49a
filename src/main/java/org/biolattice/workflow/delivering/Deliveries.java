package org.biolattice.workflow.delivering;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Uids;
import org.biolattice.dicom.net.Commitment;
import org.biolattice.report.objects.ResultKind;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionNote;

/** The record of which results go where, and how far each has come. {@link DeliveryJobs} does the sending. */
@Singleton
public record Deliveries(
        FileStore store, Database database, NodeSettings settings, NodeMetrics metrics, Queues queues, Clock clock) {

    /** A revision's DICOM results, by name. */
    public Map<String, DicomFile> open(Revision revision) throws IOException {
        Map<String, DicomFile> results = new LinkedHashMap<>();
        for (var object : revision.objects().entrySet()) {
            results.put(object.getKey(), DicomFile.open(store.path(object.getValue())));
        }
        return results;
    }

    public Set<ResultKind> wantedKinds() {
        return settings.destinations().stream()
                .flatMap(destination -> destination.kinds().stream())
                .collect(Collectors.toSet());
    }

    /** The names of the destinations that want any of these. */
    public List<String> destinationsOf(Set<ResultKind> kinds) {
        return settings.destinations().stream()
                .filter(destination -> !Collections.disjoint(destination.kinds(), kinds))
                .map(Destination::name)
                .toList();
    }

    /** Enters a revision's deliveries as its receipts tell. One that is settled goes to no newer destination either. */
    public void resume(EntityManager entities, Revision revision, Map<String, DicomFile> results, RevisionNote note) {
        boolean settled = note.isDelivered(store.resultFolder(revision.studyId(), revision.number()));
        Set<String> entered = wholeness(entities, revision.id()).keySet();
        for (Destination destination : settings.destinations()) {
            if (entered.contains(destination.name())) {
                continue;
            }
            if (Files.exists(receipt(revision.id(), destination.name()))) {
                persisted(entities, wanted(revision, results, destination)).forEach(Delivery::restore);
            } else if (!settled) {
                enqueue(persisted(entities, wanted(revision, results, destination)));
            }
        }
    }

    /** False if a receipt is lost, or nothing is entered for a destination that the revision was meant for. */
    public boolean agreeWithReceipts(Revision revision, RevisionNote note) {
        Map<String, Boolean> whole = database.read(entities -> wholeness(entities, revision.id()));
        return whole.entrySet().stream()
                        .allMatch(entry -> !entry.getValue() || Files.exists(receipt(revision.id(), entry.getKey())))
                && settings.destinations().stream()
                        .map(Destination::name)
                        .filter(note.destinations()::contains)
                        .allMatch(name -> whole.containsKey(name) || Files.exists(receipt(revision.id(), name)));
    }

    /** Mends what {@link #agreeWithReceipts} objects to. */
    public void followReceipts(String studyKey, int number, RevisionNote note) throws IOException {
        var revision = new Revision(studyKey, number, note);
        if (!agreeWithReceipts(revision, note)) {
            writeReceipts(revision.id());
            Map<String, DicomFile> results = open(revision);
            database.write(entities -> resume(entities, revision, results, note));
        }
    }

    Path fileOf(Delivery delivery) {
        return delivery.name().equals(Withdrawals.NAME)
                ? Withdrawals.fileIn(folderOf(delivery.revisionId()), delivery.destination())
                : store.path(delivery.instanceId());
    }

    /** For a database that has gone back to before the destination had it all. */
    boolean hasReceipt(Delivery delivery) {
        return Files.exists(receipt(delivery.revisionId(), delivery.destination()));
    }

    private static List<Delivery> persisted(EntityManager entities, List<Delivery> deliveries) {
        deliveries.forEach(entities::persist);
        return deliveries;
    }

    private List<Delivery> wanted(Revision revision, Map<String, DicomFile> results, Destination destination) {
        String commitmentUid = destination.commit() ? Uids.random() : "";
        List<Delivery> wanted = results.entrySet().stream()
                .filter(result -> destination
                        .kinds()
                        .contains(ResultKind.of(result.getValue().header())))
                .map(result -> new Delivery(
                        revision.id(),
                        destination.name(),
                        result.getKey(),
                        FileStore.keyOf(result.getValue().header()),
                        commitmentUid,
                        clock.instant()))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!wanted.isEmpty()
                && destination.withdraws()
                && Files.exists(Withdrawals.fileIn(folderOf(revision.id()), destination.name()))) {
            // It is no instance of the archive, so its row names the first result, which must have arrived before it
            // goes.
            String instance = wanted.get(0).instanceId();
            wanted.add(
                    new Delivery(revision.id(), destination.name(), Withdrawals.NAME, instance, "", clock.instant()));
        }
        return wanted;
    }

    /** Named by its range of deliveries, a job that has been replaced finds nothing left to do. */
    private int enqueue(List<Delivery> wanted) {
        if (!wanted.isEmpty()) {
            Delivery first = wanted.get(0);
            String id = first.id() + " " + wanted.get(wanted.size() - 1).id() + " " + first.revisionId();
            queues.delivery().add(id, clock.instant());
        }
        return wanted.size();
    }

    /** Sends the whole revision to today's destinations, and returns how many results that makes. */
    public int sendAgain(Revision revision) throws IOException {
        for (Destination destination : settings.destinations()) {
            Files.deleteIfExists(receipt(revision.id(), destination.name()));
        }
        return send(revision, delivery -> false);
    }

    /** The same for only those results that have not arrived. */
    public int sendMissing(Revision revision) throws IOException {
        return send(revision, delivery -> delivery.state().isDelivered());
    }

    private int send(Revision revision, Predicate<Delivery> arrived) throws IOException {
        // With nowhere to send, the record of what is still undelivered must stay.
        if (settings.destinations().isEmpty()) {
            return 0;
        }
        Map<String, DicomFile> results = open(revision);
        int count = database.update(entities -> {
            List<Delivery> rows = rowsOf(entities, revision.id());
            rows.stream().filter(arrived.negate()).forEach(entities::remove);
            entities.flush();
            int queued = 0;
            for (Destination destination : settings.destinations()) {
                Set<String> there = rows.stream()
                        .filter(row -> arrived.test(row) && row.destination().equals(destination.name()))
                        .map(Delivery::name)
                        .collect(Collectors.toSet());
                List<Delivery> missing = new ArrayList<>(wanted(revision, results, destination));
                missing.removeIf(delivery -> there.contains(delivery.name()));
                queued += enqueue(persisted(entities, missing));
            }
            return queued;
        });
        database.sync();
        return count;
    }

    /** The latest revisions that have a delivery in trouble. */
    public List<Revision> undelivered() {
        return database.read(entities -> entities.createQuery(
                        "select r from Revision r join StudyProgress p on p.studyId = r.studyId and p.revision = r.number where r.id in (select d.revisionId from Delivery d where "
                                + Delivery.IN_TROUBLE + ")",
                        Revision.class)
                .getResultList());
    }

    /** Each request has a transaction UID of its own below the deliveries' UID, so a late report still counts. */
    static String transactionUid(Delivery delivery, Instant now) {
        return delivery.commitmentUid() + "." + now.toEpochMilli();
    }

    /** Takes a destination's report on storage commitment. One for no request of ours changes nothing. */
    public void reported(Commitment report) throws IOException {
        String commitmentUid = report.transactionUid().replaceFirst("\\.\\d+$", "");
        if (!Uids.isWellFormed(commitmentUid)) {
            return;
        }
        List<Delivery> affected = database.update(entities -> {
            List<Delivery> rows = entities.createQuery("from Delivery where commitmentUid = :uid", Delivery.class)
                    .setParameter("uid", commitmentUid)
                    .getResultList();
            rows.forEach(delivery -> {
                Delivery.State before = delivery.state();
                delivery.reported(report);
                if (delivery.state() != before) {
                    metrics.deliveryTried(delivery.state());
                }
            });
            return rows;
        });
        if (!affected.isEmpty()) {
            database.sync();
            writeReceipts(affected.get(0).revisionId());
        }
    }

    /** For each destination that has all of the revision. Returns the names of all that it goes to. */
    public List<String> writeReceipts(String revisionId) throws IOException {
        Map<String, Boolean> whole = database.read(entities -> wholeness(entities, revisionId));
        for (var destination : whole.entrySet()) {
            if (destination.getValue() && Files.isDirectory(folderOf(revisionId))) {
                Files.write(receipt(revisionId, destination.getKey()), new byte[0]);
            }
        }
        return List.copyOf(whole.keySet());
    }

    /** For each destination that the revision goes to, whether it has all of it. */
    private static Map<String, Boolean> wholeness(EntityManager entities, String revisionId) {
        return rowsOf(entities, revisionId).stream()
                .collect(Collectors.toMap(
                        Delivery::destination, delivery -> delivery.state().isDelivered(), Boolean::logicalAnd));
    }

    private static List<Delivery> rowsOf(EntityManager entities, String revisionId) {
        return entities.createQuery("from Delivery where revisionId = :revision", Delivery.class)
                .setParameter("revision", revisionId)
                .getResultList();
    }

    private Path receipt(String revisionId, String destination) {
        return RevisionNote.receipt(folderOf(revisionId), destination);
    }

    private Path folderOf(String revisionId) {
        String[] parts = revisionId.split("/", 2);
        return store.resultFolder(parts[0], Integer.parseInt(parts[1]));
    }
}
