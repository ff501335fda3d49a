package org.biolattice.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.biolattice.dicom.Causes;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.workflow.state.Choice;

/**
 * A {@link Choice} as JSON.
 *
 * @param series series numbers, pre-contrast first
 * @param boxLps two opposite corners in patient millimetres, as X0, Y0, Z0, X1, Y1, Z1; or empty
 */
public record ChoiceView(List<Integer> series, List<Double> boxLps) {

    private static final double FURTHEST_MM = 10_000;

    static ChoiceView of(Choice choice) {
        return new ChoiceView(choice.series(), choice.boxLps());
    }

    static Choice parse(InputStream body) throws IOException {
        try {
            JsonNode json = JsonBody.read(body);
            if (!json.isObject()
                    || json.properties().stream()
                            .anyMatch(field -> !Set.of("series", "boxLps").contains(field.getKey()))) {
                throw new Problem(400, "expected an object with series, boxLps, both or neither");
            }
            List<JsonNode> series = array(json, "series", JsonNode::isInt, "series must be a list of series numbers");
            String boxForm = "boxLps must be six numbers, X0, Y0, Z0, X1, Y1, Z1, in patient millimetres";
            double[] corners = array(
                            json,
                            "boxLps",
                            number -> number.isNumber() && Math.abs(number.asDouble()) < FURTHEST_MM,
                            boxForm)
                    .stream()
                    .mapToDouble(JsonNode::asDouble)
                    .toArray();
            if (corners.length != 0
                    && (corners.length != 6
                            || IntStream.range(0, 3).anyMatch(axis -> corners[axis] == corners[axis + 3]))) {
                throw new Problem(400, corners.length == 6 ? "the box has no volume" : boxForm);
            }
            return new Choice(
                    series.stream().map(JsonNode::asInt).toList(),
                    corners.length == 0
                            ? null
                            : PatientBox.around(List.of(Vector3.of(corners, 0), Vector3.of(corners, 3))),
                    List.of());
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    private static List<JsonNode> array(JsonNode json, String key, Predicate<JsonNode> valid, String objection) {
        if (json.hasNonNull(key)
                && !(json.get(key).isArray() && json.get(key).valueStream().allMatch(valid))) {
            throw new Problem(400, objection);
        }
        return json.path(key).valueStream().toList();
    }
}
