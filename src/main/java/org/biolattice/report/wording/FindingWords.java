package org.biolattice.report.wording;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubt;
import org.biolattice.checks.Doubted;
import org.biolattice.result.StoredBreast;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredResult;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.volume.Side;

/** One stored finding in words. A result of an earlier format has fewer of them. */
public record FindingWords(StoredLesion lesion) {
    private static final double NOTABLE_SHARE = 0.1;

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
                + Optional.ofNullable(lesion.value(LesionMeasures.CLOCK_HOUR))
                        .map(hour -> hour + " o'clock" + LesionMeasures.CLOCK_HOUR.markFor(lesion))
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
        return Wording.axes(lesion.value(LesionMeasures.LONG_AXIS), lesion.value(LesionMeasures.SHORT_AXIS))
                + LesionMeasures.LONG_AXIS.markFor(lesion);
    }

    public String volume() {
        return shown(LesionMeasures.VOLUME);
    }

    public String functionalVolume() {
        Double corrected = StoredLesion.sum(List.of(lesion), LesionMeasures.FTV);
        Double still = StoredLesion.sum(List.of(lesion), LesionMeasures.UNCORRECTED_FTV);
        boolean differ = corrected != null
                && still != null
                && Math.abs(corrected - still) > NOTABLE_SHARE * Math.max(corrected, still);
        return "FTV " + shown(LesionMeasures.FTV)
                + (differ ? "; " + shown(LesionMeasures.UNCORRECTED_FTV) + " without motion correction" : "");
    }

    public String briefFunctionalVolume() {
        return "FTV " + shown(LesionMeasures.FTV);
    }

    /** What a narrow table has no room for. */
    public String particulars() {
        return Stream.of(depth(), functionalVolume(), enhancement(), contrast(), confidence(), reader(), warnings())
                .filter(words -> !words.isEmpty())
                .collect(Collectors.joining("; "));
    }

    /** The names of the warnings that concern it. */
    public String warnings() {
        return lesion.checks().stream()
                .filter(Check::warns)
                .map(Check::name)
                .distinct()
                .collect(Collectors.joining(", "));
    }

    /** Empty if no warning makes anything doubtful. */
    public static String legendOf(StoredResult result) {
        return Stream.<Doubted>concat(result.lesions().stream(), result.breasts().stream())
                        .anyMatch(each -> each.isDoubtful(List.of(Doubt.values())))
                ? Measure.LEGEND
                : "";
    }

    public String curve() {
        return Wording.curve(
                lesion.value(LesionMeasures.INITIAL_RISE), lesion.value(LesionMeasures.DELAYED_COURSE), lesion);
    }

    public String enhancement() {
        return "PE " + shown(LesionMeasures.PE)
                + text(LesionMeasures.SER).map(", SER "::concat).orElse("");
    }

    /** Empty without diffusion and T2. */
    public String contrast() {
        return Wording.contrast(lesion::value);
    }

    /** Empty if the finder did not place it. */
    public String confidence() {
        return text(LesionMeasures.CONFIDENCE)
                .map(shown -> "confidence " + shown)
                .orElse("");
    }

    /** Empty unless a reader placed it. */
    public String reader() {
        return lesion.source().equals(Outline.Source.CLICK.label())
                ? "added by a reader"
                : lesion.source().equals(Outline.Source.DRAWING.label()) ? "drawn by a reader" : "";
    }

    public String score() {
        return Wording.score(lesion.probability(), lesion);
    }

    /** Every measure that it has, by its label. */
    public Map<String, String> measures() {
        Map<String, String> measures = new LinkedHashMap<>();
        LesionMeasures.ALL.forEach(measure -> text(measure).ifPresent(shown -> measures.put(measure.label(), shown)));
        return measures;
    }

    public static String ofBreast(StoredBreast breast) {
        Function<Measure<BreastTissue>, String> shown = measure -> measure.shown(breast.value(measure), breast);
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
        return measure.shown(lesion.value(measure), lesion);
    }

    private Optional<String> text(Measure<Lesion> measure) {
        return Optional.ofNullable(lesion.value(measure)).map(value -> measure.shown(value, lesion));
    }
}
