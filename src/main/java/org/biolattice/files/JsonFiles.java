package org.biolattice.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.biolattice.text.Decimals;

/** Records as JSON files that people read and sometimes write. Unknown keys are passed over. */
public final class JsonFiles {
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private JsonFiles() {}

    /** Says what the file should be for the message if it is not, as in "a model card" */
    public static <T> T read(Path file, Class<T> type, String what) throws IOException {
        return parse(Files.readAllBytes(file), type, file + " is not " + what);
    }

    public static <T> T parse(byte[] json, Class<T> type, String objection) throws IOException {
        try {
            T value = JSON.readValue(json, type);
            if (value == null) {
                throw new IOException(objection + ": it is empty");
            }
            return value;
        } catch (JsonProcessingException e) {
            String cause =
                    e.getCause() == null ? e.getOriginalMessage() : e.getCause().getMessage();
            throw new IOException(objection + ": " + cause, e);
        }
    }

    public static void write(Path file, Object value) throws IOException {
        WholeFile.write(file, out -> out.write((tree(value).toPrettyString() + "\n").getBytes(UTF_8)));
    }

    public static ObjectNode object() {
        return JSON.createObjectNode();
    }

    public static ArrayNode array(List<?> values) {
        return JSON.valueToTree(values);
    }

    public static ObjectNode tree(Object value) {
        return JSON.valueToTree(value);
    }

    /** Every value within, by its JSON pointer, with fractions rounded. */
    public static SortedMap<String, String> flattened(Object value, int places) {
        SortedMap<String, String> values = new TreeMap<>();
        flatten("", JSON.valueToTree(value), places, values);
        return values;
    }

    private static void flatten(String pointer, JsonNode node, int places, Map<String, String> values) {
        node.forEachEntry((key, child) -> flatten(pointer + "/" + key, child, places, values));
        for (int i = 0; node.isArray() && i < node.size(); i++) {
            flatten(pointer + "/" + i, node.get(i), places, values);
        }
        if (node.isValueNode()) {
            values.put(pointer, node.isFloatingPointNumber() ? Decimals.fixed(node.asDouble(), places) : node.asText());
        }
    }
}
