package org.biolattice.result;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.checks.Check;
import org.biolattice.files.JsonFiles;

/** Reads a {@code result.json} of any released format, by a step from each to the next. The file is never changed. */
final class ResultFormats {
    private static final Pattern FINDING = Pattern.compile("(?:most of )?finding (\\d{1,4})\\b");

    private ResultFormats() {}

    static StoredResult read(Path file) throws IOException {
        ObjectNode json = JsonFiles.read(file, ObjectNode.class, "a result");
        if (!json.path("status").isTextual() || !json.path("lesions").isArray()) {
            throw new IOException(file + " is not a result: it has no status or no lesions");
        }
        if (!json.has("methodVersion")) {
            fromFirstToSecond(json);
        }
        if (!json.has("provenance")) {
            fromSecondToThird(json);
            assignChecks(json, file);
        }
        json.withArrayProperty("candidates");
        Stream.of("boxes", "omittedLps").forEach(json.withObjectProperty("followUp")::withArrayProperty);
        return JsonFiles.parse(json.toString().getBytes(UTF_8), StoredResult.class, file + " is not a result");
    }

    /** The first format names neither its method nor its settings, and had one scored class and no peak phase. */
    private static void fromFirstToSecond(ObjectNode json) {
        json.put("version", "").put("methodVersion", "").putObject("settings");
        Stream.of("rejectedLesions", "breasts", "segmenters", "pictures").forEach(json::withArrayProperty);
        json.withObjectProperty("model").put("sha256", "");
        json.path("phases")
                .forEach(phase -> ((ObjectNode) phase)
                        .put("run", phase.path("run").asInt(1))
                        .put("gain", 1.0));
        for (JsonNode lesion : json.path("lesions")) {
            ((ObjectNode) lesion)
                    .put("run", lesion.path("run").asInt(1))
                    .put(
                            "probabilityOf",
                            lesion.path("probabilityOf")
                                    .asText(json.at("/model/classNames/1").asText()));
            lesion.withObjectProperty("probabilities");
            lesion.withObjectProperty("kinetics").set("peakPhase", lesion.at("/kinetics/earlyPhase"));
        }
    }

    /** The second format has all of a provenance but its inputs. */
    private static void fromSecondToThird(ObjectNode json) {
        ObjectNode provenance = json.putObject("provenance");
        provenance.set("methodVersion", json.get("methodVersion"));
        provenance.set("settings", json.get("settings"));
        provenance.putObject("inputs");
        ArrayNode segmenters = provenance
                .putObject("models")
                .put("scorer", json.at("/model/sha256").asText())
                .putArray("segmenters");
        json.path("segmenters")
                .forEach(network -> segmenters.add(Stream.of("sha256", "mode", "mirror")
                        .map(key -> network.path(key).asText())
                        .collect(Collectors.joining(" "))));
    }

    /** Before the third format, only a check's message said which finding it was about. */
    private static void assignChecks(ObjectNode json, Path file) throws IOException {
        for (JsonNode check : json.path("checks")) {
            Matcher named = FINDING.matcher(check.path("message").asText());
            if (named.lookingAt()) {
                ((ObjectNode) check).put("finding", Integer.parseInt(named.group(1)));
            }
        }
        List<Check> checks = List.of(JsonFiles.parse(
                json.withArrayProperty("checks").toString().getBytes(UTF_8), Check[].class, file + " is not a result"));
        for (String key : List.of("lesions", "rejectedLesions", "breasts")) {
            for (JsonNode subject : json.path(key)) {
                String side = subject.path("side").asText();
                Predicate<Check> concerns = check -> key.equals("breasts")
                        ? check.concernsBreast(side)
                        : check.concernsFinding(subject.path("number").asInt(), side);
                ((ObjectNode) subject)
                        .set(
                                "checks",
                                JsonFiles.array(checks.stream().filter(concerns).toList()));
            }
        }
    }
}
