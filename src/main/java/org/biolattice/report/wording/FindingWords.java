package org.biolattice.report.wording;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.volume.Side;

/** One finding of a {@code result.json} in words. An earlier version's result has fewer of them. */
public record FindingWords(JsonNode json) {

    public int number() {
        return json.path("number").asInt();
    }

    /** As "Left mass, 12 × 9 mm". */
    public String brief() {
        return side() + " " + kind() + ", " + size();
    }

    public String kind() {
        return json.path("kind").asText("finding");
    }

    /** As "Left, 2 o'clock". */
    public String place() {
        return side()
                + (json.hasNonNull("clockHour")
                        ? ", " + json.get("clockHour") + " o'clock"
                        : json.hasNonNull("quadrant")
                                ? ", " + json.get("quadrant").asText()
                                : "");
    }

    public String depth() {
        return json.hasNonNull("nippleMm")
                ? LesionMeasures.NIPPLE.shown(json.get("nippleMm")) + " from the nipple"
                : "";
    }

    public String size() {
        return Wording.axes(LesionMeasures.LONG_AXIS.in(json), LesionMeasures.SHORT_AXIS.in(json));
    }

    public String volume() {
        return shown(LesionMeasures.VOLUME);
    }

    public String functionalVolume() {
        return "FTV " + shown(LesionMeasures.FTV);
    }

    public String curve() {
        JsonNode kinetics = json.path("kinetics");
        return kinetics.path("initialRise").asText() + " rise"
                + (kinetics.hasNonNull("delayedCourse")
                        ? ", " + kinetics.get("delayedCourse").asText()
                        : "");
    }

    public String enhancement() {
        return "PE " + shown(LesionMeasures.PE)
                + (LesionMeasures.SER.in(json).isNumber() ? ", SER " + shown(LesionMeasures.SER) : "");
    }

    public String score() {
        return Wording.probability(json.path("probability").asDouble());
    }

    /** Every measure that it has, by its label. */
    public Map<String, String> measures() {
        Map<String, String> measures = new LinkedHashMap<>();
        LesionMeasures.ALL.stream()
                .filter(measure ->
                        measure.in(json).isValueNode() && !measure.in(json).isNull())
                .forEach(measure -> measures.put(measure.label(), shown(measure)));
        return measures;
    }

    /** Of an item of "breasts". */
    public static String ofBreast(JsonNode breast) {
        Function<Measure<BreastTissue>, String> shown = measure -> measure.shown(measure.in(breast));
        return "%s breast: %s, %s gland, background enhancement %s%s"
                .formatted(
                        new FindingWords(breast).side(),
                        shown.apply(BreastMeasures.VOLUME),
                        shown.apply(BreastMeasures.GLAND_SHARE),
                        shown.apply(BreastMeasures.BPE),
                        breast.path("whole").asBoolean() ? "." : "; partly in view.");
    }

    private String side() {
        return json.path("side").asText().equals(Side.LEFT.label()) ? "Left" : "Right";
    }

    private String shown(Measure<Lesion> measure) {
        return measure.shown(measure.in(json));
    }
}
