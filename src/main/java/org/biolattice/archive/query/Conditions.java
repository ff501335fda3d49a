package org.biolattice.archive.query;

import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.Tag;

/** DICOM matching as a JPQL condition. Values go only into parameters. */
final class Conditions {
    private final List<String> clauses = new ArrayList<>(List.of("1 = 1"));
    private final List<Object> parameters = new ArrayList<>();

    private Conditions() {}

    static Conditions of(Level level, Map<Integer, String> filters, boolean fuzzyNames) {
        var conditions = new Conditions();
        for (Key key : Key.downTo(level)) {
            String value =
                    StudyIndex.storable(filters.getOrDefault(key.tag, "")).strip();
            if (!matchesAll(value)) {
                conditions.match(key, value, fuzzyNames);
            }
        }
        String modalities = StudyIndex.storable(filters.getOrDefault(Tag.MODALITIES_IN_STUDY, ""));
        if (!matchesAll(modalities)) {
            conditions.add(
                    "exists (select 1 from SeriesEntry m where m.studyId = s.id and m.modality in %s)",
                    list(modalities));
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

    private void match(Key key, String value, boolean fuzzyNames) {
        switch (key.matching) {
            case LIST -> add(key.column + " in %s", list(value));
            case NUMBER ->
                add(key.column + " = %s", Integer.parseInt(checked(key, value, "[-+]?\\d{1,9}", "a whole number")));
            case DATE ->
                range(key, checked(key, value, "(\\d{8})?-?(\\d{8})?", "YYYYMMDD, or a range of two with a hyphen"));
            case TIME ->
                range(
                        key,
                        checked(
                                key,
                                value,
                                "(\\d{2,6}(\\.\\d+)?)?(-(\\d{2,6}(\\.\\d+)?)?)?",
                                "HHMMSS, or a range of two with a hyphen"));
            case NAME -> {
                if (fuzzyNames) {
                    Arrays.stream(value.split("[\\s^,]+", -1)).forEach(word -> like(key, "*" + word + "*"));
                } else {
                    // Trailing carets are optional, in the query and in the archive.
                    add(
                            "trim(trailing '^' from lower(" + key.column + ")) like %s escape '!'",
                            pattern(value.replaceAll("\\^+$", "")));
                }
            }
            case TEXT -> {
                if (value.contains("*") || value.contains("?")) {
                    like(key, value);
                } else {
                    add(key.column + " = %s", value);
                }
            }
        }
    }

    private void like(Key key, String wildcards) {
        add("lower(" + key.column + ") like %s escape '!'", pattern(wildcards));
    }

    /** Dates and times sort as text. A bound that is less precise than a value includes all that it begins. */
    private void range(Key key, String value) {
        String[] bounds = value.split("-", -1);
        add(key.column + " >= %s", bounds[0].isEmpty() ? "0" : bounds[0]);
        add(key.column + " <= %s", bounds[bounds.length - 1] + "999999999");
    }

    private void add(String clause, Object parameter) {
        parameters.add(parameter);
        clauses.add(clause.formatted("?" + parameters.size()));
    }

    private static String pattern(String wildcards) {
        return wildcards
                .toLowerCase(Locale.ROOT)
                .replaceAll("[!%_]", "!$0")
                .replaceAll("\\*+", "%")
                .replace('?', '_');
    }

    private static List<String> list(String values) {
        return Arrays.stream(values.split("[,\\\\]", -1)).map(String::strip).toList();
    }

    private static String checked(Key key, String value, String form, String expected) {
        if (!value.matches(form)) {
            throw new IllegalArgumentException(Tag.describe(key.tag) + " must be " + expected);
        }
        return value;
    }
}
