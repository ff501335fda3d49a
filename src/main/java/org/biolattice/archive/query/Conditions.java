package org.biolattice.archive.query;

import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.PatientIdentity;
import org.biolattice.dicom.Tag;

/** DICOM matching (PS3.4 section C.2.2.2) as a JPQL condition. Values go only into parameters. */
final class Conditions {
    private static final String TIME = "(\\d{2,6}(\\.\\d+)?)?";

    private final List<String> clauses = new ArrayList<>(List.of("1 = 1"));
    private final List<Object> parameters = new ArrayList<>();

    private Conditions() {}

    static Conditions of(Level level, Map<Integer, String> filters, Set<Query.Option> options) {
        var conditions = new Conditions();
        Map<Key, String> values = new EnumMap<>(Key.class);
        for (Key key : Key.downTo(level)) {
            String value =
                    StudyIndex.storable(filters.getOrDefault(key.tag, "")).strip();
            if (!matchesAll(value)) {
                values.put(key, checked(key, value));
            }
        }
        if (options.contains(Query.Option.COMBINED_DATE_TIME)) {
            conditions.combine(values, Key.STUDY_DATE, Key.STUDY_TIME);
            conditions.combine(values, Key.SERIES_DATE, Key.SERIES_TIME);
        }
        values.forEach((key, value) ->
                conditions.clauses.add(conditions.match(key, value, options.contains(Query.Option.FUZZY_NAMES))));
        String modalities = StudyIndex.storable(filters.getOrDefault(Tag.MODALITIES_IN_STUDY, ""));
        if (!matchesAll(modalities)) {
            conditions.clauses.add("exists (select 1 from SeriesEntry m where m.studyId = s.id and "
                    + conditions.anyOf("m.modality", modalities) + ")");
        }
        return conditions;
    }

    static boolean matchesAll(String value) {
        return value.strip().chars().allMatch(character -> character == '*');
    }

    String where() {
        return " where " + String.join(" and ", clauses);
    }

    <T> TypedQuery<T> bind(TypedQuery<T> query) {
        IntStream.range(0, parameters.size()).forEach(i -> query.setParameter(i + 1, parameters.get(i)));
        return query;
    }

    private String match(Key key, String value, boolean fuzzyNames) {
        return switch (key.matching) {
            case LIST -> key.column + " in " + parameter(list(value));
            case CODES -> anyOf(key.column, value);
            case NUMBER -> key.column + " = " + parameter(Integer.parseInt(value));
            case DATE, TIME -> between(digitsOf(key), first(value), last(value));
            case NAME ->
                joined(
                        " and ",
                        fuzzyNames
                                ? Arrays.stream(PatientIdentity.folded(value).split("[\\s^,=]+", -1))
                                        .map(word -> like(key.column + "Key", "*" + word + "*"))
                                : PatientIdentity.nameGroups(value).stream()
                                        .map(group -> nameGroup(key.column + "Key", group)));
            case TEXT -> text(key.column, value);
        };
    }

    /** Any group of the name may match. Components that are only a wildcard may also be absent. */
    private String nameGroup(String column, String group) {
        String required = group.replaceAll("(\\^\\**)+$", "");
        return joined(" or ", Stream.of(required, group).distinct().map(form -> like(column, "*=" + form + "=*")));
    }

    /** Wildcards also forgive the case, as far as the database's locale knows it. */
    private String text(String column, String value) {
        return value.contains("*") || value.contains("?")
                ? joined(
                        " or ",
                        Stream.of(like(column, value), like("lower(" + column + ")", PatientIdentity.folded(value))))
                : column + " = " + parameter(value);
    }

    private String anyOf(String column, String values) {
        return joined(" or ", list(values).stream().map(value -> text(column, value)));
    }

    /** A range of dates with a range of times is one span, from the first of each to the last of each. */
    private void combine(Map<Key, String> values, Key date, Key time) {
        String dates = values.getOrDefault(date, "");
        String times = values.getOrDefault(time, "");
        if (dates.contains("-") && times.contains("-")) {
            clauses.add(between(
                    "concat(" + digitsOf(date) + ", " + digitsOf(time) + ")",
                    first(dates).isEmpty() ? "" : first(dates) + first(times),
                    last(dates).isEmpty() ? "" : last(dates) + last(times)));
            values.remove(date);
            values.remove(time);
        }
    }

    /** Dates and times sort as digits. What a value leaves out counts as zeros, and an upper bound includes all that it begins. */
    private String between(String digits, String from, String to) {
        String lowest = from.replace(".", "").replaceAll("0+$", "");
        return digits + " >= " + parameter(lowest.isEmpty() ? "0" : lowest) + " and " + digits + " <= "
                + parameter(to.replace(".", "") + "99999999999999");
    }

    /** Old scanners write times with colons. A date's column is left bare, so that its index serves. */
    private static String digitsOf(Key key) {
        return key.matching == Key.Matching.TIME
                ? "replace(replace(" + key.column + ", ':', ''), '.', '')"
                : key.column;
    }

    private String like(String column, String wildcards) {
        return column + " like "
                + parameter(wildcards
                        .replaceAll("[!%_]", "!$0")
                        .replaceAll("\\*+", "%")
                        .replace('?', '_')) + " escape '!'";
    }

    private String parameter(Object value) {
        parameters.add(value);
        return "?" + parameters.size();
    }

    private static String joined(String operator, Stream<String> parts) {
        String all = parts.collect(Collectors.joining(operator));
        return all.isEmpty() ? "1 = 1" : "(" + all + ")";
    }

    private static String first(String range) {
        return range.split("-", -1)[0];
    }

    private static String last(String range) {
        return range.substring(range.indexOf('-') + 1);
    }

    private static List<String> list(String values) {
        return Arrays.stream(values.split("[,\\\\]", -1)).map(String::strip).toList();
    }

    private static String checked(Key key, String value) {
        String objection =
                switch (key.matching) {
                    case NUMBER -> value.matches("[-+]?\\d{1,9}") ? "" : "a whole number";
                    case DATE ->
                        value.matches("(\\d{8})?(-(\\d{8})?)?") ? "" : "YYYYMMDD, or a range of two with a hyphen";
                    case TIME ->
                        value.matches(TIME + "(-" + TIME + ")?") ? "" : "HHMMSS, or a range of two with a hyphen";
                    default -> "";
                };
        if (!objection.isEmpty()) {
            throw new IllegalArgumentException(Tag.describe(key.tag) + " must be " + objection);
        }
        return value;
    }
}
