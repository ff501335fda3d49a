package org.biolattice.archive.query;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.dicom.Tag;

/**
 * A search at one level.
 *
 * @param filters values by tag, in DICOM's matching syntax (PS3.4 section C.2.2.2)
 * @param wanted attributes to return besides the indexed ones; they are read from a file of each match
 */
public record Query(Level level, Map<Integer, String> filters, Set<Integer> wanted, Set<Option> options) {
    public enum Option {
        /** A name matches if it holds each word, in any order. */
        FUZZY_NAMES,
        /** A range of dates with a range of times is one span, and not those hours of each day. */
        COMBINED_DATE_TIME
    }
    /** Throws {@link IllegalArgumentException}, naming the attribute, for a value that cannot be matched. */
    public Query {
        filters = Map.copyOf(filters);
        wanted = Set.copyOf(wanted);
        Conditions.of(level, filters, options);
    }

    /** Everything under the given UIDs: a study's, then perhaps a series', then perhaps an instance's. */
    public static Query instancesOf(List<String> uids) {
        List<Integer> tags = List.of(Tag.STUDY_INSTANCE_UID, Tag.SERIES_INSTANCE_UID, Tag.SOP_INSTANCE_UID);
        return new Query(
                Level.IMAGE,
                IntStream.range(0, uids.size()).boxed().collect(Collectors.toMap(tags::get, uids::get)),
                Set.of(),
                Set.of());
    }

    /** The filters that have a value, but that the index cannot apply at this level. */
    public List<Integer> ignoredFilters() {
        return filters.entrySet().stream()
                .filter(filter -> !Conditions.matchesAll(filter.getValue())
                        && filter.getKey() != Tag.MODALITIES_IN_STUDY
                        && Key.of(filter.getKey())
                                .filter(Key.downTo(level)::contains)
                                .isEmpty())
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }
}
