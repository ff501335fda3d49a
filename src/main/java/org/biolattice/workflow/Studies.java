package org.biolattice.workflow;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.archive.StudyIndex;
import org.biolattice.files.Folders;
import org.biolattice.report.tables.ResultTable;
import org.biolattice.result.PatientCourse;
import org.biolattice.result.StoredResult;
import org.biolattice.result.Visit;
import org.biolattice.workflow.analysing.PatientResults;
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

/** The studies as people see and steer them, through pages and the API. */
@Singleton
public record Studies(
        Database database, FileStore store, Queues queues, PatientResults patients, Deletion deletion, Clock clock) {
    /** A study, where it stands, and the deliveries of its latest revision. */
    public record Overview(StudyEntry study, StudyProgress progress, long instances, List<Delivery> deliveries) {}

    /** One page of studies, and how many match on all pages. */
    public record Listing(List<Overview> studies, long total) {}

    /** Each study that matches, with its latest result. */
    public void forEachResult(StudySearch search, ResultTable.Sink sink) throws IOException {
        List<Object[]> rows = database.read(entities -> search.rows(entities).getResultList());
        for (Object[] row : rows) {
            StoredResult result = patients.latestOf((StudyEntry) row[0], (StudyProgress) row[1]);
            var progress = (StudyProgress) row[1];
            sink.take(new ResultTable.Study(
                    result,
                    Visit.of(result, patients.besides(((StudyEntry) row[0]).id())),
                    progress.reviews().holdingFor(progress.findingsKey()).stream()
                            .map(Review::by)
                            .filter(name -> !name.isEmpty())
                            .collect(Collectors.joining("; ")),
                    progress.review().map(made -> made.time().toString()).orElse(""),
                    ""));
        }
    }

    /** The latest results of the patient's other studies. */
    public List<StoredResult> otherResults(Overview study) {
        return patients.besides(study.study().id());
    }

    public PatientCourse course(Overview study) {
        return PatientCourse.of(patients.latestOf(study.study(), study.progress()), otherResults(study));
    }

    public Listing list(StudySearch search, int offset, int limit) {
        return database.read(entities -> {
            List<Object[]> rows = search.rows(entities)
                    .setFirstResult(offset)
                    .setMaxResults(limit)
                    .getResultList();
            boolean lastPage = rows.size() < limit && (offset == 0 || !rows.isEmpty());
            return new Listing(
                    overviews(entities, rows), lastPage ? (long) offset + rows.size() : search.count(entities));
        });
    }

    public long count(StudySearch.Attention attention) {
        return database.read(entities -> entities.createQuery(
                        "select count(*) from StudyProgress p where " + attention.condition, Long.class)
                .getSingleResult());
    }

    /** The analysed study that is not reviewed and comes next in the list as it first opens, going round at its end. */
    public Optional<StudyEntry> nextToReview(Overview study) {
        return database.read(entities -> entities
                .createQuery(
                        "select s" + StudySearch.TABLES + "where s.id <> :study and p.findingsKey <> '' and not "
                                + StudySearch.REVIEWED
                                + " order by case when p.receivedAt <= :received then 0 else 1 end, p.receivedAt desc",
                        StudyEntry.class)
                .setParameter("study", study.study().id())
                .setParameter("received", study.progress().receivedAt())
                .setMaxResults(1)
                .getResultList()
                .stream()
                .findFirst());
    }

    /** Whether nothing is left to wait for but a worker, or more of a reader's edits. */
    public boolean isQueued(StudyProgress progress) {
        try {
            return progress.state() == StudyState.RECEIVING
                    && progress.reason().isEmpty()
                    && !store.claims().isOn(progress.studyId())
                    && (!progress.dueAt().isAfter(clock.instant()) || progress.waitsForReader(clock.instant()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each patient's in date order, whatever order the search names. */
    List<StudyProgress> matching(StudySearch search) {
        var ordered = new StudySearch(
                search.text(),
                search.state(),
                search.reviewed(),
                search.warned(),
                search.attention(),
                StudySearch.Sorting.PATIENT);
        return database.read(entities -> ordered.rows(entities).getResultList()).stream()
                .map(row -> (StudyProgress) row[1])
                .toList();
    }

    public Optional<Overview> find(String studyInstanceUid) {
        return findByKey(FileStore.nameOf(studyInstanceUid));
    }

    Optional<Overview> findByKey(String studyKey) {
        return database.read(entities -> overviews(
                        entities,
                        entities.createQuery("select s, p" + StudySearch.TABLES + "where s.id = :id", Object[].class)
                                .setParameter("id", studyKey)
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

    /** Has each study analysed again whose analysis broke down, and returns how many those are. */
    public int analyseFailed() throws IOException {
        var failed = new StudySearch("", StudyState.FAILED, null, null, null, StudySearch.Sorting.RECEIVED);
        int count = database.update(entities -> {
            List<Object[]> rows = failed.rows(entities).getResultList();
            rows.forEach(row -> queues.analyseNow((StudyProgress) row[1]));
            return rows.size();
        });
        database.sync();
        return count;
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
