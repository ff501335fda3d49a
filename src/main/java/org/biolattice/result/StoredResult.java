package org.biolattice.result;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.checks.Check;
import org.biolattice.files.JsonFiles;

/** A study's {@code result.json}, of this version or an earlier one. Tables and visits are made from these alone. */
public record StoredResult(JsonNode json) {
    private static final List<String> THRESHOLDS =
            List.of("early-phase", "late-phase", "ftv-enhancement", "ftv-background", "ftv-neighbours");

    /** By date and time, and then by UID, so that the order of arrival never matters. */
    public static final Comparator<StoredResult> EARLIEST_FIRST = Comparator.comparing(result ->
            result.text("studyDate") + " " + result.text("studyTime") + " " + result.text("studyInstanceUid"));

    public static StoredResult read(Path file) throws IOException {
        return new StoredResult(JsonFiles.read(file, ObjectNode.class, "a result"));
    }

    /** For a study that has no result to read. */
    public static StoredResult without(String status, String reason) {
        return new StoredResult(
                JsonNodeFactory.instance.objectNode().put("status", status).put("reason", reason));
    }

    /** With keys that the result itself lacks, or that have changed since. */
    public StoredResult with(Map<String, String> texts) {
        ObjectNode copy = JsonNodeFactory.instance.objectNode().setAll((ObjectNode) json);
        texts.forEach(copy::put);
        return new StoredResult(copy);
    }

    public String text(String key) {
        return json.path(key).asText("");
    }

    public List<JsonNode> lesions() {
        return json.path("lesions").valueStream().toList();
    }

    /** By number, with those that were rejected. */
    public List<JsonNode> findings() {
        return Stream.concat(lesions().stream(), json.path("rejectedLesions").valueStream())
                .sorted(Comparator.comparingInt(lesion -> lesion.path("number").asInt()))
                .toList();
    }

    public List<Check> checks() {
        return json.path("checks")
                .valueStream()
                .map(check -> JsonFiles.convert(check, Check.class))
                .toList();
    }

    /** The checks that are more than a remark. */
    public List<Check> warnings() {
        return checks().stream().filter(Check::warns).toList();
    }

    /** What its findings' scores speak for, in quotes. */
    public String scoredClasses() {
        return findings().stream()
                .map(lesion -> '"'
                        + lesion.path("probabilityOf")
                                .asText(json.at("/model/classNames/1").asText())
                        + '"')
                .distinct()
                .collect(Collectors.joining(" or "));
    }

    /** The name of each run's overview picture. */
    public List<String> overviewNames() {
        return json.path("pictures")
                .valueStream()
                .filter(picture -> !picture.hasNonNull("lesion"))
                .map(picture -> picture.path("name").asText())
                .toList();
    }

    public boolean isAnalysed() {
        return text("status").equals(Analysis.Status.ANALYSED.label());
    }

    Optional<LocalDate> date() {
        try {
            return Optional.of(LocalDate.parse(text("studyDate"), DateTimeFormatter.BASIC_ISO_DATE));
        } catch (DateTimeParseException undated) {
            return Optional.empty();
        }
    }

    /** Never on a blank ID, nor across issuers. */
    boolean isOfSamePatientAs(StoredResult other) {
        return !text("patientId").isBlank()
                && Stream.of("patientId", "issuerOfPatientId")
                        .allMatch(key -> text(key).equals(other.text(key)));
    }

    /** A result that does not state its thresholds cannot be compared. */
    boolean hasSameThresholdsAs(StoredResult other) {
        return json.has("breasts")
                && other.json.has("breasts")
                && THRESHOLDS.stream()
                        .allMatch(name -> json.path("settings")
                                .path(name)
                                .asText()
                                .equals(other.json.path("settings").path(name).asText()));
    }

    /** A scan in which no breast could be made out may show either. */
    boolean shows(String side) {
        return json.path("breasts").isEmpty()
                || json.path("breasts").findValuesAsText("side").contains(side)
                || lesions().stream()
                        .anyMatch(lesion -> lesion.path("side").asText().equals(side));
    }
}
