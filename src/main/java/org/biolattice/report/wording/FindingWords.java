package org.biolattice.report.wording;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.result.StoredBreast;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.volume.Side;

/** One stored finding in words. A result of an earlier format has fewer of them. */
public record FindingWords(StoredLesion lesion) {
    public int number() {
        return lesion.number();
    }

    /** As "Left mass, 12 × 9 mm". */
    public String brief() {
        return side(lesion.side()) + " " + kind() + ", " + size();
    }

    public String kind() {
        return text(LesionMeasures.KIND).orElse("finding");
    }

    /** As "Left, 2 o'clock". */
    public String place() {
        return side(lesion.side())
                + text(LesionMeasures.CLOCK_HOUR)
                        .map(hour -> hour + " o'clock")
                        .or(() -> text(LesionMeasures.QUADRANT))
                        .map(", "::concat)
                        .orElse("");
    }

    public String depth() {
        return text(LesionMeasures.NIPPLE)
                .map(distance -> distance + " from the nipple")
                .orElse("");
    }

    public String size() {
        return Wording.axes(lesion.value(LesionMeasures.LONG_AXIS), lesion.value(LesionMeasures.SHORT_AXIS));
    }

    public String volume() {
        return shown(LesionMeasures.VOLUME);
    }

    public String functionalVolume() {
        return "FTV " + shown(LesionMeasures.FTV);
    }

    public String curve() {
        return shown(LesionMeasures.INITIAL_RISE) + " rise"
                + text(LesionMeasures.DELAYED_COURSE).map(", "::concat).orElse("");
    }

    public String enhancement() {
        return "PE " + shown(LesionMeasures.PE)
                + text(LesionMeasures.SER).map(", SER "::concat).orElse("");
    }

    /** Empty if the finder did not place it. */
    public String confidence() {
        return text(LesionMeasures.CONFIDENCE)
                .map(shown -> "confidence " + shown)
                .orElse("");
    }

    public String score() {
        return Wording.probability(lesion.probability());
    }

    /** Every measure that it has, by its label. */
    public Map<String, String> measures() {
        Map<String, String> measures = new LinkedHashMap<>();
        LesionMeasures.ALL.forEach(measure -> text(measure).ifPresent(shown -> measures.put(measure.label(), shown)));
        return measures;
    }

    public static String ofBreast(StoredBreast breast) {
        Function<Measure<BreastTissue>, String> shown = measure -> measure.shown(breast.value(measure));
        return "%s breast: %s, %s gland, background enhancement %s%s"
                .formatted(
                        side(breast.side()),
                        shown.apply(BreastMeasures.VOLUME),
                        shown.apply(BreastMeasures.GLAND_SHARE),
                        shown.apply(BreastMeasures.BPE),
                        Objects.equals(breast.value(BreastMeasures.WHOLE), true) ? "." : "; partly in view.");
    }

    private static String side(String label) {
        return label.equals(Side.LEFT.label()) ? "Left" : "Right";
    }

    private String shown(Measure<Lesion> measure) {
        return measure.shown(lesion.value(measure));
    }

    private Optional<String> text(Measure<Lesion> measure) {
        return Optional.ofNullable(lesion.value(measure)).map(measure::shown);
    }
}
