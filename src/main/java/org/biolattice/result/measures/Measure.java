package org.biolattice.result.measures;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is said of a lesion or a breast.
 *
 * @param path its key in {@code result.json}, after any key that it lies within; the last part is also its column
 * @param concept its name in a structured report; absent if it is not written there
 * @param places of a number as it is stored; people are shown it with {@code shownPlaces}
 * @param value gives a number, a text or a {@link Term}; or null where there is none
 */
public record Measure<T>(
        String path,
        String label,
        @Nullable Code concept,
        Unit unit,
        int places,
        int shownPlaces,
        Function<T, @Nullable Object> value) {
    /** One of a fixed set of answers: how JSON has it, and its code. */
    public record Term(Object value, Code code) {}

    static <T> Measure<T> number(
            String path, Code concept, Unit unit, int places, int shownPlaces, Function<T, @Nullable Object> value) {
        return new Measure<>(path, concept.meaning(), concept, unit, places, shownPlaces, value);
    }

    static <T> Measure<T> percent(String path, Code concept, Function<T, @Nullable Object> value) {
        return number(path, concept, Unit.PERCENT, 1, 0, value);
    }

    static <T> Measure<T> term(String path, Code concept, Function<T, @Nullable Object> value) {
        return number(path, concept, Unit.NONE, 0, 0, value);
    }

    static <T> Measure<T> uncoded(String path, String label, Function<T, @Nullable Object> value) {
        return new Measure<>(path, label, null, Unit.NONE, 0, 0, value);
    }

    public String key() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** The key that it lies within; empty if there is none. */
    public String section() {
        return path.substring(0, Math.max(0, path.indexOf('/')));
    }

    /** The stored values of the measures in one section, by their keys. */
    public static <T> Map<String, @Nullable Object> storedIn(String section, List<Measure<T>> measures, T subject) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        measures.stream()
                .filter(measure -> measure.section().equals(section))
                .forEach(measure -> values.put(measure.key(), measure.stored(subject)));
        return values;
    }

    public @Nullable Object stored(T subject) {
        Object given = value.apply(subject);
        return given instanceof Term term
                ? term.value()
                : given instanceof Double number ? (Object) Decimals.round(number, places) : given;
    }

    /** With its unit, or a dash if there is none. It is rounded from what is stored, so that a page and a picture cannot differ by a digit. */
    public String shown(@Nullable Object stored) {
        return stored == null
                ? "–"
                : unit.after(stored instanceof Double number ? Decimals.fixed(number, shownPlaces) : stored.toString());
    }

    public String shownFor(T subject) {
        return shown(stored(subject));
    }
}
