package org.biolattice.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.analysis.lesions.Mend;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.workflow.state.Choice;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Choice} as JSON.
 *
 * @param series series numbers, pre-contrast first
 * @param boxLps two opposite corners in patient millimetres, as X0, Y0, Z0, X1, Y1, Z1; or empty
 * @param segmentation the SOP Instance UID of another tool's segmentation, to be taken as the lesions
 * @param rejected the numbers of all the findings that are rejected
 */
public record ChoiceView(
        List<Integer> series, List<Double> boxLps, @Nullable String segmentation, List<Integer> rejected) {

    private static final double FURTHEST_MM = 10_000;
    private static final List<String> KEYS = List.of("series", "boxLps", "segmentation", "rejected");

    /** Either a new choice, or the findings to reject under the one that stands. */
    record Request(@Nullable Choice anew, Set<Integer> rejected) {}

    static ChoiceView of(Choice choice, List<Integer> rejected) {
        return new ChoiceView(choice.series(), choice.boxLps(), choice.segmentation(), rejected);
    }

    /** A body with "rejected" may leave out the other keys, or repeat them as they stand. */
    static Request parse(InputStream body, Choice current) throws IOException {
        JsonNode json = JsonBody.read(body);
        if (!json.isObject() || json.properties().stream().anyMatch(field -> !KEYS.contains(field.getKey()))) {
            throw new Problem(400, "expected an object with any of " + String.join(", ", KEYS));
        }
        Choice choice = choiceIn(json);
        Set<Integer> rejected =
                array(json, "rejected", JsonNode::isInt, "rejected must be a list of finding numbers").stream()
                        .map(JsonNode::asInt)
                        .collect(Collectors.toSet());
        boolean changes = (json.has("series") && !choice.series().equals(current.series()))
                || (json.has("boxLps") && !choice.boxLps().equals(current.boxLps()))
                || (json.has("segmentation") && !Objects.equals(choice.segmentation(), current.segmentation()));
        if (changes && !rejected.isEmpty()) {
            throw new Problem(
                    400, "another choice gives other findings, so reject some only after it has been analysed");
        }
        return new Request(changes || !json.hasNonNull("rejected") ? choice : null, rejected);
    }

    static Vector3 parsePoint(InputStream body) throws IOException {
        String form = "pointLps must be three numbers, X, Y, Z, in patient millimetres";
        double[] point = millimetres(JsonBody.read(body), "pointLps", form);
        if (point.length != 3) {
            throw new Problem(400, form);
        }
        return Vector3.of(point, 0);
    }

    static Mend parseMend(InputStream body) throws IOException {
        JsonNode json = JsonBody.read(body);
        String action = json.path("action").asText();
        if (action.equals("grow") || action.equals("shrink")) {
            return new Mend.Threshold(action.equals("grow"));
        }
        String form =
                "action must be grow or shrink; or paint or erase, with radiusMm and pointsLps, three numbers a point";
        double[] numbers = millimetres(json, "pointsLps", form);
        if (!Set.of("paint", "erase").contains(action)
                || numbers.length % 3 != 0
                || !json.path("radiusMm").isNumber()) {
            throw new Problem(400, form);
        }
        try {
            return new Mend.Stroke(
                    IntStream.range(0, numbers.length / 3)
                            .mapToObj(i -> Vector3.of(numbers, 3 * i))
                            .toList(),
                    json.path("radiusMm").asDouble(),
                    action.equals("erase"));
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    private static Choice choiceIn(JsonNode json) {
        List<JsonNode> series = array(json, "series", JsonNode::isInt, "series must be a list of series numbers");
        String boxForm = "boxLps must be six numbers, X0, Y0, Z0, X1, Y1, Z1, in patient millimetres";
        double[] corners = millimetres(json, "boxLps", boxForm);
        if (corners.length != 0
                && (corners.length != 6
                        || IntStream.range(0, 3).anyMatch(axis -> corners[axis] == corners[axis + 3]))) {
            throw new Problem(400, corners.length == 6 ? "the box has no volume" : boxForm);
        }
        if (json.hasNonNull("segmentation") && (!json.get("segmentation").isTextual() || corners.length > 0)) {
            throw new Problem(400, "segmentation must be a SOP Instance UID, and cannot go with a box");
        }
        try {
            return new Choice(
                    series.stream().map(JsonNode::asInt).toList(),
                    corners.length == 0
                            ? null
                            : PatientBox.around(List.of(Vector3.of(corners, 0), Vector3.of(corners, 3))),
                    json.path("segmentation").textValue());
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    static boolean isMillimetres(JsonNode number) {
        return number.isNumber() && Math.abs(number.asDouble()) < FURTHEST_MM;
    }

    private static double[] millimetres(JsonNode json, String key, String objection) {
        return array(json, key, ChoiceView::isMillimetres, objection).stream()
                .mapToDouble(JsonNode::asDouble)
                .toArray();
    }

    private static List<JsonNode> array(JsonNode json, String key, Predicate<JsonNode> valid, String objection) {
        if (json.hasNonNull(key)
                && !(json.get(key).isArray() && json.get(key).valueStream().allMatch(valid))) {
            throw new Problem(400, objection);
        }
        return json.path(key).valueStream().toList();
    }
}
