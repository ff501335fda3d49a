package org.biolattice.workflow;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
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
import org.biolattice.report.tables.StoredResult;
import org.biolattice.report.tables.Visit;
import org.biolattice.workflow.analysing.PatientResults;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.keeping.Deletion;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.state.Choice;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/** The studies as people see and steer them, through pages and the API. */
@Singleton
public class Studies {
    private static final String TABLES = " from StudyProgress p join StudyEntry s on p.studyId = s.id ";
    private static final String MATCHING =
            "where (:state is null or p.state = :state) and (:text = '' or locate(:text, lower(concat(s.patientId, ' ', s.patientName, ' ', s.accessionNumber, ' ', s.description, ' ', s.studyDate, ' ', s.studyInstanceUid))) > 0) ";

    /** A study, where it stands, and the deliveries of its latest revision. */
    public record Overview(StudyEntry study, StudyProgress progress, long instances, List<Delivery> deliveries) {}

    /** One page of studies, and how many match on all pages. */
    public record Listing(List<Overview> studies, long total) {}

    private final Database database;
    private final FileStore store;
    private final Queues queues;
    private final Deliveries deliveries;
    private final PatientResults patients;
    private final Deletion deletion;
    private final StudyNotes notes;
    private final Clock clock;

    Studies(
            Database database,
            FileStore store,
            Queues queues,
            Deliveries deliveries,
            PatientResults patients,
            Deletion deletion,
            StudyNotes notes,
            Clock clock) {
        this.patients = patients;
        this.notes = notes;
        this.deletion = deletion;
        this.database = database;
        this.store = store;
        this.queues = queues;
        this.deliveries = deliveries;
        this.clock = clock;
    }

    /** Each study that matches, with its latest result, by patient and date. */
    public void forEachResult(StudySearch search, ResultTable.Sink sink) throws IOException {
        List<Object[]> rows = database.read(entities -> entities.createQuery(
                        "select s, p" + TABLES + MATCHING + "order by s.patientId, s.studyDate, s.studyTime, s.id",
                        Object[].class)
                .setParameter("text", StudyIndex.storable(search.text()).strip().toLowerCase(Locale.ROOT))
                .setParameter("state", search.state())
                .getResultList());
        for (Object[] row : rows) {
            StoredResult result = patients.latestOf((StudyEntry) row[0], (StudyProgress) row[1]);
            sink.take(new ResultTable.Study(result, Visit.of(result, patients.besides(((StudyEntry) row[0]).id()))));
        }
    }

    /** All the visits of the study's patient, in date order. */
    public List<Visit> visits(Overview study) {
        StoredResult own = patients.latestOf(study.study(), study.progress());
        return Visit.ofPatient(
                own,
                Stream.concat(Stream.of(own), patients.besides(study.study().id()).stream())
                        .toList());
    }

    /** The most recently received first. */
    public Listing list(StudySearch search, int offset, int limit) {
        StudyState state = search.state();
        String wanted = StudyIndex.storable(search.text()).strip().toLowerCase(Locale.ROOT);
        return database.read(entities -> new Listing(
                overviews(
                        entities,
                        entities.createQuery(
                                        "select s, p" + TABLES + MATCHING + "order by p.receivedAt desc",
                                        Object[].class)
                                .setParameter("text", wanted)
                                .setParameter("state", state)
                                .setFirstResult(offset)
                                .setMaxResults(limit)
                                .getResultList()),
                entities.createQuery("select count(*)" + TABLES + MATCHING, Long.class)
                        .setParameter("text", wanted)
                        .setParameter("state", state)
                        .getSingleResult()));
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
        store.claimForRebuild(List.of(damaged.studyId()));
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

    /** Analyses the study now. A new choice replaces the last one, and any drawing that was saved before it. */
    public void analyse(Overview study, @Nullable Choice choice) throws IOException {
        database.change(entities -> {
            StudyProgress progress =
                    entities.find(StudyProgress.class, study.study().id());
            if (progress != null) {
                if (choice != null) {
                    notes.choose(entities, progress, choice, clock.instant());
                }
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

    /** Returns false, and removes nothing, while the study is arriving or being analysed. */
    public boolean delete(Overview study, Caller caller) throws IOException {
        return deletion.delete(study.study().id(), caller, "", entities -> true);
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
