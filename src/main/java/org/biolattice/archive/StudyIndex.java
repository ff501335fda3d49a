package org.biolattice.archive;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.EntityManager;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;

/** Studies, series and instances, keyed by their place in the {@link FileStore}. Callers supply the transaction. */
public final class StudyIndex {
    private static final int COLUMN_LENGTH = 255;
    private static final int BATCH = 500;

    private final EntityManager entities;

    public StudyIndex(EntityManager entities) {
        this.entities = entities;
    }

    /** Adding an instance again updates it. */
    public void add(List<DicomFile> files) {
        Map<String, DicomFile> instances = new LinkedHashMap<>();
        Map<String, DataSet> series = new LinkedHashMap<>();
        Map<String, DataSet> studies = new LinkedHashMap<>();
        for (DicomFile file : files) {
            String key = FileStore.keyOf(file.header());
            instances.put(key, file);
            series.put(parentOf(key), file.header());
            studies.put(parentOf(parentOf(key)), file.header());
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
    }

    public long instanceCount(String studyKey) {
        return entities.createQuery(
                        "select count(*) from InstanceEntry i join SeriesEntry s on i.seriesId = s.id where s.studyId = :study",
                        Long.class)
                .setParameter("study", studyKey)
                .getSingleResult();
    }

    static String parentOf(String key) {
        return key.substring(0, key.lastIndexOf('/'));
    }

    /** The index holds the start of an overlong value; the file holds all of it. */
    static String column(DataSet header, int tag) {
        String text = header.text(tag);
        return text.substring(0, Math.min(COLUMN_LENGTH, text.length()));
    }
}
