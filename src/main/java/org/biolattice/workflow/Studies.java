package org.biolattice.workflow;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.archive.StudyIndex;
import org.biolattice.files.Folders;
import org.biolattice.report.tables.ResultTable;
import org.biolattice.result.StoredResult;
import org.biolattice.result.Visit;
import org.biolattice.workflow.analysing.PatientResults;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.keeping.Deletion;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.Review;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/** The studies as people see and steer them, through pages and the API. */
@Singleton
public record Studies(
        Database database,
        FileStore store,
        Queues queues,
        Deliveries deliveries,
        PatientResults patients,
        Deletion deletion,
        Clock clock) {
    private static final String TABLES = " from StudyProgress p join StudyEntry s on p.studyId = s.id ";
    private static final String SEARCHED =
            "lower(concat(s.patientId, ' ', s.patientName, ' ', replace(s.patientName, '^', ' '), ' ', s.accessionNumber, ' ', s.description, ' ', s.studyDate, ' ', substring(s.studyDate, 1, 4), '-', substring(s.studyDate, 5, 2), '-', substring(s.studyDate, 7, 2), ' ', s.studyInstanceUid))";
    private static final String REVIEWED = "(p.reviewedFindings <> '' and p.reviewedFindings = p.findingsKey)";

    /** A study, where it stands, and the deliveries of its latest revision. */
    public record Overview(StudyEntry study, StudyProgress progress, long instances, List<Delivery> deliveries) {}

    /** One page of studies, and how many match on all pages. */
    public record Listing(List<Overview> studies, long total) {}

    /** Each study that matches, with its latest result, by patient and date. */
    public void forEachResult(StudySearch search, ResultTable.Sink sink) throws IOException {
        List<Object[]> rows = database.read(
                entities -> matching(entities, search, "s, p", StudySearch.Sorting.PATIENT, Object[].class)
                        .getResultList());
        for (Object[] row : rows) {
            StoredResult result = patients.latestOf((StudyEntry) row[0], (StudyProgress) row[1]);
            Optional<Review> review = ((StudyProgress) row[1]).review();
            sink.take(new ResultTable.Study(
                    result,
                    Visit.of(result, patients.besides(((StudyEntry) row[0]).id())),
                    review.map(Review::by).orElse(""),
                    review.map(made -> made.time().toString()).orElse(""),
                    ""));
        }
    }

    /** The latest results of the patient's other studies. */
    public List<StoredResult> otherResults(Overview study) {
        return patients.besides(study.study().id());
    }

    /** All the visits of the study's patient, in date order. */
    public List<Visit> visits(Overview study) {
        StoredResult own = patients.latestOf(study.study(), study.progress());
        return Visit.ofPatient(
                own, Stream.concat(Stream.of(own), otherResults(study).stream()).toList());
    }

    public Listing list(StudySearch search, int offset, int limit) {
        return database.read(entities -> new Listing(
                overviews(
                        entities,
                        matching(entities, search, "s, p", search.order(), Object[].class)
                                .setFirstResult(offset)
                                .setMaxResults(limit)
                                .getResultList()),
                matching(entities, search, "count(*)", null, Long.class).getSingleResult()));
    }

    /** The analysed study that is not reviewed and comes next in the list as it first opens, going round at its end. */
    public Optional<StudyEntry> nextToReview(Overview study) {
        return database.read(entities -> entities
                .createQuery(
                        "select s" + TABLES + "where s.id <> :study and p.findingsKey <> '' and not " + REVIEWED
                                + " order by case when p.receivedAt <= :received then 0 else 1 end, p.receivedAt desc",
                        StudyEntry.class)
                .setParameter("study", study.study().id())
                .setParameter("received", study.progress().receivedAt())
                .setMaxResults(1)
                .getResultList()
                .stream()
                .findFirst());
    }

    /** Whether nothing is left to wait for but a worker. */
    public boolean isQueued(StudyProgress progress) {
        try {
            return progress.state() == StudyState.RECEIVING
                    && progress.reason().isEmpty()
                    && !store.claims().isOn(progress.studyId())
                    && !progress.dueAt().isAfter(clock.instant());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static <T> TypedQuery<T> matching(
            EntityManager entities,
            StudySearch search,
            String selected,
            StudySearch.@Nullable Sorting order,
            Class<T> type) {
        Boolean reviewed = search.reviewed();
        Boolean warned = search.warned();
        return entities.createQuery(
                        "select " + selected + TABLES
                                + "where (:state is null or p.state = :state) and (:text = '' or locate(:text, "
                                + SEARCHED + ") > 0)"
                                + (reviewed == null
                                        ? ""
                                        : reviewed
                                                ? " and " + REVIEWED
                                                : " and p.findingsKey <> '' and not " + REVIEWED)
                                + (warned == null ? "" : warned ? " and p.warnings <> ''" : " and p.warnings = ''")
                                + (order == null ? "" : " order by " + order.columns + ", s.id"),
                        type)
                .setParameter("text", StudyIndex.storable(search.text()).strip().toLowerCase(Locale.ROOT))
                .setParameter("state", search.state());
    }

    public Optional<Overview> find(String studyInstanceUid) {
        return database.read(entities -> overviews(
                        entities,
                        entities.createQuery("select s, p" + TABLES + "where s.id = :id", Object[].class)
                                .setParameter("id", FileStore.nameOf(studyInstanceUid))
                                .getResultList())
                .stream()
                .findFirst());
    }

    /** The latest first. */
    public List<Revision> revisions(Overview study) {
        return database.read(entities -> Revision.of(entities, study.study().id()));
    }

    public List<RevisionFolders.Withheld> withheld(Overview study) throws IOException {
        return new RevisionFolders(store, study.study().id()).withheld();
    }

    /** Has the study's files and entries brought into step, in the background. */
    public void repair(Revision damaged) throws IOException {
        store.claims().askForRebuild(List.of(damaged.studyId()));
    }

    /** A revision's files by name: JSON, picture, cubes and masks, and its DICOM objects as {@code <name>.dcm}. */
    public Map<String, Path> files(Revision revision) throws IOException {
        Map<String, Path> files = new LinkedHashMap<>();
        Folders.list(store.resultFolder(revision.studyId(), revision.number())).stream()
                .filter(file -> !Folders.nameOf(file).startsWith("."))
                .forEach(file -> files.put(Folders.nameOf(file), file));
        revision.objects().forEach((name, key) -> files.put(name + ".dcm", store.path(key)));
        return files;
    }

    public void analyseNow(Overview study) throws IOException {
        database.change(entities -> {
            StudyProgress progress =
                    entities.find(StudyProgress.class, study.study().id());
            if (progress != null) {

                queues.analyseNow(progress);
            }
            return study;
        });
        database.sync();
    }

    /** Sends the latest revision to today's destinations, and returns how many results that makes. */
    public int sendAgain(Revision revision) throws IOException {
        return deliveries.sendAgain(revision);
    }

    /** The latest revisions of which some result was refused or given up. */
    public List<Revision> failedRevisions() {
        return deliveries.failedRevisions();
    }

    /** Returns false, and removes nothing, while the study is arriving or being analysed. Visits that were compared with it get a new revision. */
    public boolean delete(Overview study, Caller caller) throws IOException {
        return deletion.delete(study.study().id(), caller, "", entities -> {
            if (study.progress().revision() > 0) {
                patients.revisitAfter(entities, PatientResults.nameOf(study.study()));
            }
            return true;
        });
    }

    private static List<Overview> overviews(EntityManager entities, List<Object[]> rows) {
        Function<Object[], String> revisionId =
                row -> Revision.idOf(((StudyEntry) row[0]).id(), ((StudyProgress) row[1]).revision());
        Map<String, List<Delivery>> deliveries = entities
                .createQuery("from Delivery where revisionId in :revisions order by id", Delivery.class)
                .setParameter("revisions", rows.stream().map(revisionId).toList())
                .getResultList()
                .stream()
                .collect(Collectors.groupingBy(delivery -> delivery.revisionId()));
        Map<String, Long> counts = new StudyIndex(entities)
                .instanceCounts(
                        rows.stream().map(row -> ((StudyEntry) row[0]).id()).toList());
        return rows.stream()
                .map(row -> new Overview(
                        (StudyEntry) row[0],
                        (StudyProgress) row[1],
                        counts.getOrDefault(((StudyEntry) row[0]).id(), 0L),
                        deliveries.getOrDefault(revisionId.apply(row), List.of())))
                .toList();
    }
}
