package org.biolattice.archive;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;

/** Studies, series and instances, keyed by their place in the {@link FileStore}. Callers supply the transaction. */
public record StudyIndex(EntityManager entities) {
    private static final int COLUMN_LENGTH = 255;
    private static final int BATCH = 500;

    /** Adding an instance again updates it. */
    public void add(List<DicomFile> files) {
        Map<String, DicomFile> instances = new LinkedHashMap<>();
        Map<String, DataSet> series = new LinkedHashMap<>();
        Map<String, DataSet> studies = new LinkedHashMap<>();
        for (DicomFile file : files) {
            String key = FileStore.keyOf(file.header());
            instances.put(key, file);
            series.put(parentOf(key), file.header());
            // Viewers and other tools often drop some of a study's attributes, so its scanner's images speak for it.
            String studyKey = parentOf(parentOf(key));
            if ((SopClass.isMrImage(file.sopClassUid()) && !OwnResults.isOurs(file.header()))
                    || (!studies.containsKey(studyKey) && entities.find(StudyEntry.class, studyKey) == null)) {
                studies.put(studyKey, file.header());
            }
        }
        studies.forEach((key, header) -> entities.merge(new StudyEntry(key, header)));
        series.forEach((key, header) -> entities.merge(new SeriesEntry(key, header)));
        List<String> keys = List.copyOf(instances.keySet());
        for (int first = 0; first < keys.size(); first += BATCH) {
            // One query finds the few that are known, where merging each would ask about them one by one.
            List<String> batch = keys.subList(first, Math.min(keys.size(), first + BATCH));
            Set<String> known =
                    Set.copyOf(entities.createQuery("select id from InstanceEntry where id in :ids", String.class)
                            .setParameter("ids", batch)
                            .getResultList());
            for (String key : batch) {
                var entry = new InstanceEntry(key, requireNonNull(instances.get(key)));
                if (known.contains(key)) {
                    entities.merge(entry);
                } else {
                    entities.persist(entry);
                }
            }
        }
        entities.flush();
        series.keySet().forEach(this::recounted);
    }

    public List<String> studyKeys() {
        return entities.createQuery("select id from StudyEntry", String.class).getResultList();
    }

    /** Of the entries that an earlier format wrote. */
    public List<String> keysOfIncompleteEntries() {
        return entities.createQuery("select id from StudyEntry where issuerOfPatientId is null", String.class)
                .getResultList();
    }

    public Set<String> instanceKeys(String studyKey) {
        return Set.copyOf(instancesOf(studyKey, "").getResultList());
    }

    /** Of the study's structured reports and segmentations. */
    public List<String> annotationKeys(String studyKey) {
        return instancesOf(studyKey, "and r.modality in ('SR', 'SEG') order by i.id")
                .getResultList();
    }

    /** Our own results, by their series' description, for when neither a file nor a revision can tell. */
    public Set<String> ownResultKeys(String studyKey) {
        return Set.copyOf(instancesOf(studyKey, "and r.description like 'Bio-Lattice % (research only)'")
                .getResultList());
    }

    /** One that can speak for the study: an MR image, if it has any. */
    public Optional<String> leadingInstanceOf(String studyKey) {
        return instancesOf(studyKey, "order by case when r.modality = 'MR' then 0 else 1 end")
                .setMaxResults(1)
                .getResultList()
                .stream()
                .findFirst();
    }

    private TypedQuery<String> instancesOf(String studyKey, String more) {
        return entities.createQuery(
                        "select i.id from SeriesEntry r join InstanceEntry i on i.seriesId = r.id where r.studyId = :study "
                                + more,
                        String.class)
                .setParameter("study", studyKey);
    }

    /** With any series that they leave empty. */
    public void removeInstances(List<String> keys) {
        keys.forEach(key -> entities.remove(entities.find(InstanceEntry.class, key)));
        entities.flush();
        keys.stream()
                .map(StudyIndex::parentOf)
                .distinct()
                .map(this::recounted)
                .filter(series -> series.instanceCount == 0)
                .forEach(entities::remove);
    }

    private SeriesEntry recounted(String seriesKey) {
        SeriesEntry series = entities.find(SeriesEntry.class, seriesKey);
        series.instanceCount = entities.createQuery(
                        "select count(*) from InstanceEntry where seriesId = :series", Long.class)
                .setParameter("series", seriesKey)
                .getSingleResult()
                .intValue();
        return series;
    }

    public boolean hasOtherMrStudy(DataSet patient, String studyKey) {
        return entities.createQuery(
                                "select count(*) from StudyEntry study, SeriesEntry series where series.studyId = study.id and series.modality = 'MR' and study.patientId = :patient and study.issuerOfPatientId = :issuer and study.id <> :study",
                                Long.class)
                        .setParameter("patient", column(patient, Tag.PATIENT_ID))
                        .setParameter("issuer", column(patient, Tag.ISSUER_OF_PATIENT_ID))
                        .setParameter("study", studyKey)
                        .getSingleResult()
                > 0;
    }

    public Map<String, Long> instanceCounts(List<String> studyKeys) {
        return entities
                .createQuery(
                        "select studyId, sum(instanceCount) from SeriesEntry where studyId in :studies group by studyId",
                        Object[].class)
                .setParameter("studies", studyKeys)
                .getResultList()
                .stream()
                .collect(Collectors.toMap(row -> (String) row[0], row -> (Long) row[1]));
    }

    public List<Integer> seriesNumbers(String studyKey) {
        return entities.createQuery("select seriesNumber from SeriesEntry where studyId = :study", Integer.class)
                .setParameter("study", studyKey)
                .getResultList();
    }

    public boolean isEmpty() {
        return entities.createQuery("select id from StudyEntry", String.class)
                .setMaxResults(1)
                .getResultList()
                .isEmpty();
    }

    public boolean holds(String instanceKey) {
        return entities.find(InstanceEntry.class, instanceKey) != null;
    }

    public void remove(String studyKey) {
        Stream.of(
                        "InstanceEntry where seriesId in (select id from SeriesEntry where studyId = :study)",
                        "SeriesEntry where studyId = :study",
                        "StudyEntry where id = :study")
                .forEach(rows -> entities.createQuery("delete from " + rows)
                        .setParameter("study", studyKey)
                        .executeUpdate());
    }

    /** PostgreSQL takes no null character in text. */
    public static String storable(String text) {
        return text.replace('\0', ' ');
    }

    static String parentOf(String key) {
        return key.substring(0, key.lastIndexOf('/'));
    }

    /** The index holds the start of an overlong value; the file holds all of it. */
    static String column(DataSet header, int tag) {
        String text = header.text(tag);
        return storable(text.substring(0, Math.min(COLUMN_LENGTH, text.length())));
    }
}
