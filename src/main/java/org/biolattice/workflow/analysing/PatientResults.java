package org.biolattice.workflow.analysing;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.followup.FirstVisit;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyEntry;
import org.biolattice.result.StoredFollowUp;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;

/** The latest stored results of a patient's studies, from which visits and tables are made. */
@Singleton
public record PatientResults(FileStore store, Database database, Queues queues) {

    /** The index says whose study it is, since an early result does not and a study may have none. */
    public StoredResult latestOf(StudyEntry study, StudyProgress progress) {
        return latestOf(progress, store).named(nameOf(study));
    }

    static StoredResult latestOf(StudyProgress progress, FileStore store) {
        return progress.revision() == 0
                ? StoredResult.without(progress.state().label(), progress.reason())
                : resultIn(store.resultFolder(progress.studyId(), progress.revision()));
    }

    public static StoredResult resultIn(Path revision) {
        try {
            return StoredResult.read(revision);
        } catch (IOException lost) {
            return StoredResult.without(StudyState.FAILED.label(), "its result cannot be read");
        }
    }

    /** Of the same patient's other studies. */
    public List<StoredResult> besides(String studyKey) {
        return othersOf(studyKey).stream()
                .map(row -> latestOf((StudyEntry) row[0], (StudyProgress) row[1]))
                .toList();
    }

    FirstVisit firstVisitBefore(String studyKey) {
        var folders = new IdentityHashMap<StoredResult, Path>();
        for (Object[] row : othersOf(studyKey)) {
            var progress = (StudyProgress) row[1];
            folders.put(
                    latestOf((StudyEntry) row[0], progress),
                    store.resultFolder(progress.studyId(), progress.revision()));
        }
        return database.read(entities -> Optional.ofNullable(entities.find(StudyEntry.class, studyKey)))
                .flatMap(own -> Visit.firstBefore(nameOf(own), List.copyOf(folders.keySet())))
                .map(first -> StoredFollowUp.asFirstVisit(first, requireNonNull(folders.get(first))))
                .orElse(FirstVisit.NONE);
    }

    /** The study's own, with the thresholds that were last set at any of the patient's studies. */
    public FtvChoices ftvChoicesOf(StudyProgress study) {
        FtvChoices.Thresholds latest = Stream.concat(
                        Stream.of(study), othersOf(study.studyId()).stream().map(row -> (StudyProgress) row[1]))
                .map(each -> each.choice().ftv().thresholds())
                .filter(Objects::nonNull)
                .max(Comparator.comparingLong(FtvChoices.Thresholds::setAt))
                .orElse(null);
        return study.choice().ftv().withThresholds(latest);
    }

    /** Has the patient's other visits analysed again. */
    public void revisitOthers(EntityManager entities, String studyKey) {
        others(entities, nameOf(entities.find(StudyEntry.class, studyKey))).stream()
                .map(row -> (StudyProgress) row[1])
                .filter(PatientResults::isVisit)
                .forEach(queues::analyseNow);
    }

    private static boolean isVisit(StudyProgress study) {
        return Set.of(StudyState.ANALYSED, StudyState.ANALYSING).contains(study.state());
    }

    private List<Object[]> othersOf(String studyKey) {
        return database.read(entities -> Optional.ofNullable(entities.find(StudyEntry.class, studyKey))
                .map(own -> others(entities, nameOf(own)))
                .orElse(List.of()));
    }

    /**
     * Follows a study's new result, under its name both now and before, since its date may have been corrected.
     *
     * @param before the study as it stood without the new result
     */
    void revisitLater(StudyProgress before, StudyState outcome) {
        StoredResult earlier = latestOf(before, store);
        database.write(entities -> {
            StudyEntry own = entities.find(StudyEntry.class, before.studyId());
            if (own != null && (outcome == StudyState.ANALYSED || earlier.isAnalysed())) {
                revisitAfter(entities, nameOf(own));
                revisitAfter(entities, earlier.study());
            }
        });
    }

    /** Later visits' reports compare with the first. So if this study is or was the patient's first, her later ones are analysed again. */
    public void revisitAfter(EntityManager entities, StudyName changed) {
        if (changed.date().isEmpty()) {
            return;
        }
        Map<Boolean, List<StudyProgress>> later = others(entities, changed).stream()
                .filter(row -> nameOf((StudyEntry) row[0]).date().isPresent())
                .collect(Collectors.partitioningBy(
                        row -> StudyName.EARLIEST_FIRST.compare(nameOf((StudyEntry) row[0]), changed) > 0,
                        Collectors.mapping(row -> (StudyProgress) row[1], Collectors.toList())));
        if (requireNonNull(later.get(false)).stream().noneMatch(visit -> visit.state() == StudyState.ANALYSED)) {
            requireNonNull(later.get(true)).stream()
                    .filter(PatientResults::isVisit)
                    .forEach(queues::analyseNow);
        }
    }

    public static StudyName nameOf(StudyEntry study) {
        return new StudyName(
                study.patientId(),
                study.studyInstanceUid(),
                study.studyDate(),
                study.studyTime(),
                study.issuerOfPatientId());
    }

    private static List<Object[]> others(EntityManager entities, StudyName own) {
        return entities.createQuery(
                        "select s, p from StudyEntry s join StudyProgress p on p.studyId = s.id where s.patientId = :patient and s.patientId <> '' and s.issuerOfPatientId = :issuer and s.studyInstanceUid <> :study",
                        Object[].class)
                .setParameter("patient", own.patientId())
                .setParameter("issuer", own.issuerOfPatientId())
                .setParameter("study", own.studyInstanceUid())
                .getResultList();
    }
}
