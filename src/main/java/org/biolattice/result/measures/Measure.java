package org.biolattice.result.measures;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.biolattice.checks.Doubt;
import org.biolattice.checks.Doubted;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is said of a lesion or a breast.
 *
 * @param path its key in {@code result.json}, after any key that it lies within; the last part is also its column
 * @param concept its name in a structured report; absent if it is not written there
 * @param places of a number as it is stored; people are shown it with {@code shownPlaces}
 * @param value gives a number, a text or a {@link Term}; or null where there is none
 * @param parts a check that doubts any of these doubts it
 */
public record Measure<T extends Doubted>(
        String path,
        String label,
        @Nullable Code concept,
        Unit unit,
        int places,
        int shownPlaces,
        Function<T, @Nullable Object> value,
        List<Doubt> parts) {
    /** Follows a value that a warning makes doubtful. */
    public static final String MARK = "*";

    public static final String LEGEND =
            MARK + " marks what a warning makes doubtful, and – what could not be measured.";

    /** One of a fixed set of answers: how JSON has it, and its code. */
    public record Term(Object value, Code code) {}

    static <T extends Doubted> Measure<T> number(
            String path, Code concept, Unit unit, int places, int shownPlaces, Function<T, @Nullable Object> value) {
        return new Measure<>(path, concept.meaning(), concept, unit, places, shownPlaces, value, List.of());
    }

    static <T extends Doubted> Measure<T> percent(String path, Code concept, Function<T, @Nullable Object> value) {
        return number(path, concept, Unit.PERCENT, 1, 0, value);
    }

    static <T extends Doubted> Measure<T> term(String path, Code concept, Function<T, @Nullable Object> value) {
        return number(path, concept, Unit.NONE, 0, 0, value);
    }

    static <T extends Doubted> Measure<T> uncoded(String path, String label, Function<T, @Nullable Object> value) {
        return new Measure<>(path, label, null, Unit.NONE, 0, 0, value, List.of());
    }

    Measure<T> partOf(Doubt... doubts) {
        return new Measure<>(path, label, concept, unit, places, shownPlaces, value, List.of(doubts));
    }

    /** Null also where a check withholds it. */
    public @Nullable Object valueOf(T subject) {
        return subject.isWithheld(parts) ? null : value.apply(subject);
    }

    public String key() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** The key that it lies within; empty if there is none. */
    public String section() {
        return path.substring(0, Math.max(0, path.indexOf('/')));
    }

    /** The stored values of the measures in one section, by their keys. */
    public static <T extends Doubted> Map<String, @Nullable Object> storedIn(
            String section, List<Measure<T>> measures, T subject) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        measures.stream()
                .filter(measure -> measure.section().equals(section))
                .forEach(measure -> values.put(measure.key(), measure.stored(subject)));
        return values;
    }

    public @Nullable Object stored(T subject) {
        Object given = valueOf(subject);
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

    /** With the mark, if it is doubtful. */
    public String shown(@Nullable Object stored, Doubted subject) {
        return shown(stored) + (stored == null ? "" : markFor(subject));
    }

    public String shownFor(T subject) {
        return shown(stored(subject), subject);
    }

    /** Empty if it is not in doubt. */
    public String markFor(Doubted subject) {
        return subject.isDoubtful(parts) ? MARK : "";
    }
}
