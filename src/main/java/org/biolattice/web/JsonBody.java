package org.biolattice.web;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;

/** A request's JSON, read by hand so that each fault gets a message that names it. */
final class JsonBody {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int LONGEST = 1 << 16;

    private JsonBody() {}

    static JsonNode read(InputStream body) throws IOException {
        try {
            return JSON.readTree(body.readNBytes(LONGEST));
        } catch (JsonProcessingException e) {
            throw new Problem(400, "the body is not JSON: " + Causes.oneLine(e.getOriginalMessage()));
        }
    }

    /** An object of plain values, as a form gives them. Those that are empty or null are left out. */
    static Map<String, String> fields(InputStream body) throws IOException {
        JsonNode json = read(body);
        if (!json.isObject() || !json.valueStream().allMatch(JsonNode::isValueNode)) {
            throw new Problem(400, "expected an object of texts, numbers and booleans");
        }
        Map<String, String> fields = new LinkedHashMap<>();
        json.forEachEntry((name, value) -> fields.put(name, value.asText("").strip()));
        fields.values().removeIf(String::isEmpty);
        return fields;
    }
}
