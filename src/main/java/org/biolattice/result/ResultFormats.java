package org.biolattice.result;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.files.JsonFiles;

/** Reads a {@code result.json} of any released format, by a step from each to the next. The file is never changed. */
final class ResultFormats {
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
        }
        json.withArrayProperty("candidates");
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
}
