package org.biolattice.archive.query;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;

/** Runs queries on the index. Callers supply the transaction. */
public record IndexSearch(EntityManager entities) {
    /** The key is the match's place in the archive; for a patient, that of one of their studies. */
    public record Match(String key, DataSet attributes) {}

    /** Each match has every indexed attribute of its level and those above, in UTF-8. Studies come latest first. */
    public List<Match> find(Query query, int offset, int limit) {
        Level level = query.level();
        List<Key> keys = Key.downTo(level);
        Conditions conditions = Conditions.of(level, query.filters(), query.options());
        String where = level == Level.PATIENT
                ? " where s.id in (select max(s.id) from StudyEntry s" + conditions.where()
                        + " group by s.patientId, s.issuerOfPatientId)"
                : conditions.where();
        String columns = keys.stream().map(key -> key.column).collect(Collectors.joining(", "));
        List<Object[]> rows = conditions
                .bind(entities.createQuery(
                        "select " + level.alias + ".id, " + columns + " from " + level.tables + where + " order by "
                                + level.order,
                        Object[].class))
                .setFirstResult(offset)
                .setMaxResults(limit)
                .getResultList();
        Map<String, List<Object[]>> series = level == Level.STUDY
                ? seriesOf(rows.stream().map(row -> (String) row[0]).toList())
                : Map.of();
        return rows.stream()
                .map(row -> {
                    DataSet.Builder attributes = DataSet.unicodeBuilder();
                    IntStream.range(0, keys.size())
                            .forEach(i -> attributes.text(keys.get(i).tag, String.valueOf(row[i + 1])));
                    if (level == Level.STUDY) {
                        addTotals(attributes, series.getOrDefault((String) row[0], List.of()));
                    }
                    return new Match((String) row[0], attributes.build());
                })
                .toList();
    }

    /** The key of the match's first instance, whose file can speak for it. */
    public Optional<String> firstInstanceOf(Match match) {
        long depth = match.key().chars().filter(character -> character == '/').count();
        if (depth == 2) {
            return Optional.of(match.key());
        }
        String series = depth == 1 ? ":key" : "(select min(id) from SeriesEntry where studyId = :key)";
        return Optional.ofNullable(
                entities.createQuery("select min(id) from InstanceEntry where seriesId = " + series, String.class)
                        .setParameter("key", match.key())
                        .getSingleResult());
    }

    /** Those of the wanted attributes that only a file can give. An indexed attribute of a lower level has no one value. */
    public static List<Integer> unindexed(Query query, Match match) {
        return query.wanted().stream()
                .filter(tag -> !match.attributes().contains(tag) && Key.of(tag).isEmpty())
                .toList();
    }

    private Map<String, List<Object[]>> seriesOf(List<String> studyKeys) {
        return entities
                .createQuery(
                        "select studyId, modality, instanceCount from SeriesEntry where studyId in :studies",
                        Object[].class)
                .setParameter("studies", studyKeys)
                .getResultList()
                .stream()
                .collect(Collectors.groupingBy(row -> (String) row[0]));
    }

    private static void addTotals(DataSet.Builder study, List<Object[]> series) {
        var modalities =
                new TreeSet<>(series.stream().map(row -> (String) row[1]).toList());
        modalities.remove("");
        int instances = series.stream().mapToInt(row -> (Integer) row[2]).sum();
        study.text(Tag.MODALITIES_IN_STUDY, modalities.toArray(String[]::new))
                .numbers(Tag.NUMBER_OF_STUDY_RELATED_SERIES, series.size())
                .numbers(Tag.NUMBER_OF_STUDY_RELATED_INSTANCES, instances);
    }
}
