package org.biolattice.result.measures;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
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

    static <T> Measure<T> term(String path, Code concept, Function<T, @Nullable Object> value) {
        return number(path, concept, Unit.NONE, 0, 0, value);
    }

    static <T> Measure<T> uncoded(String path, String label, Function<T, @Nullable Object> value) {
        return new Measure<>(path, label, null, Unit.NONE, 0, 0, value);
    }

    public String key() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    public void put(T subject, ObjectNode json) {
        ObjectNode parent = path.contains("/") ? json.withObjectProperty(path.substring(0, path.indexOf('/'))) : json;
        parent.set(key(), stored(subject));
    }

    /** A missing node for a result from before this was measured. */
    public JsonNode in(JsonNode json) {
        return json.at("/" + path);
    }

    public JsonNode stored(T subject) {
        Object given = value.apply(subject);
        Object plain = given instanceof Term term ? term.value() : given;
        JsonNodeFactory json = JsonNodeFactory.instance;
        return plain == null
                ? json.nullNode()
                : plain instanceof Double number
                        ? json.numberNode(Decimals.round(number, places))
                        : plain instanceof Integer whole
                                ? json.numberNode(whole)
                                : plain instanceof Boolean truth
                                        ? json.booleanNode(truth)
                                        : json.textNode(plain.toString());
    }

    /** Always rounded from what is stored, so that a page and a picture cannot differ by a digit. */
    public String bare(JsonNode stored) {
        return stored.isFloatingPointNumber() ? Decimals.fixed(stored.asDouble(), shownPlaces) : stored.asText("");
    }

    /** With its unit, or a dash if there is none. */
    public String shown(JsonNode stored) {
        return stored.isNull() || stored.isMissingNode() ? "–" : unit.after(bare(stored));
    }

    public String shownFor(T subject) {
        return shown(stored(subject));
    }
}
