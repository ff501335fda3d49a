package org.biolattice.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What a reader has decided about functional tumour volume, as JSON.
 *
 * @param centresLps of the boxes that she has moved, by the numbers of the first visit's findings
 * @param omittedLps two opposite corners of each region that does not count
 */
public record FtvView(Map<Integer, List<Double>> centresLps, List<List<Double>> omittedLps) {

    private static final List<String> KEYS = List.of("centresLps", "omittedLps", "thresholds");
    private static final List<String> THRESHOLDS = List.of("enhancementPercent", "backgroundPercent", "neighbours");

    static FtvView of(FtvChoices choices) {
        Map<Integer, List<Double>> centres = new TreeMap<>();
        choices.centres().forEach((number, centre) -> centres.put(number, centre.rounded(3)));
        return new FtvView(
                centres,
                choices.omitted().stream()
                        .map(box -> Stream.of(box.min(), box.max())
                                .flatMap(corner -> corner.rounded(3).stream())
                                .toList())
                        .toList());
    }

    /** A key that is left out stays as it is. */
    static FtvChoices parse(InputStream body, FtvChoices current, Instant now) throws IOException {
        JsonNode json = requireKeys(JsonBody.read(body), KEYS);
        try {
            return new FtvChoices(
                    json.has("centresLps") ? centresIn(json.get("centresLps")) : current.centres(),
                    json.has("omittedLps") ? regionsIn(json.get("omittedLps")) : current.omitted(),
                    json.has("thresholds")
                            ? thresholdsIn(requireKeys(json.get("thresholds"), THRESHOLDS), now)
                            : current.thresholds());
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    private static Map<Integer, Vector3> centresIn(JsonNode json) {
        String form = "centresLps must give three numbers for each finding's number";
        if (!json.isObject()
                || json.properties().stream().anyMatch(field -> !field.getKey().matches("[1-9]\\d{0,3}"))) {
            throw new Problem(400, form);
        }
        return json.properties().stream()
                .collect(Collectors.toMap(
                        field -> Integer.valueOf(field.getKey()),
                        field -> Vector3.of(millimetres(field.getValue(), 3, form), 0)));
    }

    private static List<PatientBox> regionsIn(JsonNode json) {
        String form = "omittedLps must be a list of boxes, each as X0, Y0, Z0, X1, Y1, Z1";
        if (!json.isArray()) {
            throw new Problem(400, form);
        }
        return json.valueStream()
                .map(box -> millimetres(box, 6, form))
                .map(corners -> PatientBox.around(List.of(Vector3.of(corners, 0), Vector3.of(corners, 3))))
                .toList();
    }

    private static FtvChoices.Thresholds thresholdsIn(JsonNode json, Instant now) {
        if (!json.valueStream().allMatch(value -> value.isNumber() && Math.abs(value.asDouble()) <= 1000)
                || json.path("neighbours").asDouble() % 1 != 0) {
            throw new Problem(400, "the thresholds are numbers up to 1000, and neighbours is a whole one");
        }
        Function<String, @Nullable Double> percent =
                key -> json.has(key) ? json.get(key).asDouble() : null;
        return new FtvChoices.Thresholds(
                percent.apply("enhancementPercent"),
                percent.apply("backgroundPercent"),
                json.has("neighbours") ? json.get("neighbours").asInt() : null,
                now.toEpochMilli());
    }

    private static double[] millimetres(JsonNode json, int count, String form) {
        if (!json.isArray() || json.size() != count || !json.valueStream().allMatch(ChoiceView::isMillimetres)) {
            throw new Problem(400, form);
        }
        return json.valueStream().mapToDouble(JsonNode::asDouble).toArray();
    }

    private static JsonNode requireKeys(JsonNode json, List<String> keys) {
        if (!json.isObject() || json.properties().stream().anyMatch(field -> !keys.contains(field.getKey()))) {
            throw new Problem(400, "expected an object with any of " + String.join(", ", keys));
        }
        return json;
    }
}
