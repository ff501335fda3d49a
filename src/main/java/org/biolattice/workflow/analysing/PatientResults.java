package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;

/** The latest stored results of a patient's studies, from which visits and tables are made. */
@Singleton
public class PatientResults {
    private final FileStore store;
    private final Database database;
    private final Queues queues;

    PatientResults(FileStore store, Database database, Queues queues) {
        this.store = store;
        this.database = database;
        this.queues = queues;
    }

    /** The index says whose study it is, since an early result does not and a study may have none. */
    public StoredResult latestOf(StudyEntry study, StudyProgress progress) {
        return latestOf(progress, store).named(nameOf(study));
    }

    static StoredResult latestOf(StudyProgress progress, FileStore store) {
        try {
            return progress.revision() == 0
                    ? StoredResult.without(progress.state().label(), progress.reason())
                    : StoredResult.read(store.resultFolder(progress.studyId(), progress.revision()));
        } catch (IOException lost) {
            return StoredResult.without(StudyState.FAILED.label(), "its result cannot be read");
        }
    }

    /** Of the same patient's other studies. */
    public List<StoredResult> besides(String studyKey) {
        return database.read(entities -> others(entities, studyKey)).stream()
                .map(row -> latestOf((StudyEntry) row[0], (StudyProgress) row[1]))
                .toList();
    }

    /**
     * Later visits' reports compare with the first, so they are analysed again when that has a new result. A study that
     * neither was nor is analysed is no visit.
     *
     * @param before the study as it stood without the new result
     */
    void revisitLater(StudyProgress before, StudyState outcome) {
        if (outcome != StudyState.ANALYSED && !latestOf(before, store).isAnalysed()) {
            return;
        }
        String studyKey = before.studyId();
        database.write(entities -> {
            StudyEntry own = entities.find(StudyEntry.class, studyKey);
            Map<Boolean, List<Object[]>> later = others(entities, studyKey).stream()
                    .filter(row ->
                            Set.of(StudyState.ANALYSED, StudyState.ANALYSING).contains(((StudyProgress) row[1]).state())
                                    && !((StudyEntry) row[0]).studyDate().isEmpty())
                    .collect(Collectors.partitioningBy(
                            row -> StudyName.EARLIEST_FIRST.compare(nameOf((StudyEntry) row[0]), nameOf(own)) > 0));
            if (own != null
                    && !own.studyDate().isEmpty()
                    && later.getOrDefault(false, List.of()).stream()
                            .noneMatch(row -> ((StudyProgress) row[1]).state() == StudyState.ANALYSED)) {
                later.getOrDefault(true, List.of()).forEach(row -> queues.analyseNow((StudyProgress) row[1]));
            }
        });
    }

    private static StudyName nameOf(StudyEntry study) {
        return new StudyName(
                study.patientId(),
                study.studyInstanceUid(),
                study.studyDate(),
                study.studyTime(),
                study.issuerOfPatientId());
    }

    private static List<Object[]> others(EntityManager entities, String studyKey) {
        return entities.createQuery(
                        "select s, p from StudyEntry own, StudyEntry s, StudyProgress p where own.id = :study and own.patientId <> '' and s.patientId = own.patientId and s.issuerOfPatientId = own.issuerOfPatientId and s.id <> own.id and p.studyId = s.id",
                        Object[].class)
                .setParameter("study", studyKey)
                .getResultList();
    }
}
