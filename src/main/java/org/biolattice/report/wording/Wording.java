package org.biolattice.report.wording;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.LesionKind;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Doubt;
import org.biolattice.checks.Doubted;
import org.biolattice.dicom.Tag;
import org.biolattice.model.ModelCard;
import org.biolattice.model.Score;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.series.Frame;
import org.jspecify.annotations.Nullable;

/** Findings in words. */
public final class Wording {
    private Wording() {}

    /** With a capital and a full stop. */
    public static String sentence(String text) {
        return text.isEmpty()
                ? text
                : Character.toUpperCase(text.charAt(0)) + text.substring(1) + (text.endsWith(".") ? "" : ".");
    }

    /** A DICOM date with hyphens. */
    public static String date(String date) {
        return date.replaceFirst("^(\\d{4})(\\d\\d)(\\d\\d)$", "$1-$2-$3");
    }

    public static String personName(String dicomName) {
        return dicomName.replace('^', ' ').strip();
    }

    public static String title(Lesion lesion) {
        return "Finding " + lesion.number() + ", " + lesion.side().label() + " breast";
    }

    public static String kind(Lesion lesion) {
        return lesion.outline().kind() == LesionKind.NON_MASS
                ? "non-mass enhancement"
                : lesion.outline().kind().label();
    }

    public static String breast(Lesion lesion) {
        return lesion.side() == Side.LEFT ? "Left" : "Right";
    }

    public static String axes(Lesion lesion) {
        return axes(LesionMeasures.LONG_AXIS.stored(lesion), LesionMeasures.SHORT_AXIS.stored(lesion))
                + LesionMeasures.LONG_AXIS.markFor(lesion);
    }

    /** To the millimetre, from the stored values. */
    public static String axes(@Nullable Object longMm, @Nullable Object shortMm) {
        return Stream.of(longMm, shortMm)
                .map(mm -> Decimals.fixed((Double) requireNonNull(mm), 0))
                .collect(Collectors.joining(" × ", "", " mm"));
    }

    public static String millilitres(double volumeMl) {
        return LesionMeasures.VOLUME.shown(volumeMl);
    }

    public static String percent(double percent) {
        return Math.round(percent) + "%";
    }

    public static String curve(Lesion lesion) {
        return curve(LesionMeasures.INITIAL_RISE.stored(lesion), LesionMeasures.DELAYED_COURSE.stored(lesion), lesion);
    }

    static String curve(@Nullable Object rise, @Nullable Object course, Doubted lesion) {
        return rise == null
                ? "no kinetics"
                : rise + " rise" + (course == null ? "" : ", " + course)
                        + (course == null ? LesionMeasures.INITIAL_RISE : LesionMeasures.DELAYED_COURSE)
                                .markFor(lesion);
    }

    static String score(double probability, Doubted lesion) {
        return probability(probability) + (lesion.isDoubtful(List.of(Doubt.SCORE)) ? Measure.MARK : "");
    }

    /** Never 0 or 1, which would claim certainty. */
    public static String probability(double probability) {
        return probability > 0.99 ? "> 0.99" : probability < 0.01 ? "< 0.01" : Decimals.fixed(probability, 2);
    }

    public static String score(Lesion lesion, ModelCard model) {
        return "score " + score(lesion.probability(), lesion) + " for " + model.reportedClass(lesion.score());
    }

    /** Against the other class and the threshold, or beside the other classes' scores. */
    public static String fullScore(Score score, ModelCard model) {
        return model.classNames().size() == 2
                ? "%s for \"%s\" against \"%s\", with a threshold of %s"
                        .formatted(
                                probability(score.probability()),
                                model.positiveClass(),
                                model.classNames().get(0),
                                Decimals.brief(model.threshold()))
                : Phrases.joined(
                        model.probabilities(score).entrySet(),
                        ", ",
                        each -> probability(each.getValue()) + " for \"" + each.getKey() + "\"");
    }

    public static String source(Lesion lesion) {
        return switch (lesion.outline().source()) {
            case FINDER -> "the automatic finder";
            case SEGMENTER -> "a segmenter";
            case BOX -> "a given box";
            case TABLE -> "a table's box";
            case MASK -> "a given mask";
            case DRAWING, PAINTING -> "a saved drawing";
            case CLICK -> "a reader's click";
        };
    }

    public static String position(Vector3 lps) {
        return IntStream.range(0, 3)
                .mapToObj(axis -> (lps.get(axis) >= 0 ? "LPH" : "RAF").charAt(axis) + " "
                        + Decimals.fixed(Math.abs(lps.get(axis)), 1))
                .collect(Collectors.joining(", ", "", " mm"));
    }

    /** One letter, with head and feet as viewers write them. */
    public static String direction(Vector3 direction) {
        int axis = direction.mainAxis();
        return String.valueOf((direction.get(axis) > 0 ? "LPH" : "RAF").charAt(axis));
    }

    /** By the number that a viewer shows, where the slice has one. */
    public static String slice(Phase phase, int z) {
        Acquisition acquisition = phase.acquisition();
        if (acquisition == null) {
            return "Slice " + (z + 1);
        }
        Frame frame = acquisition.frames().get(z);
        return frame.isOfMultiFrameObject()
                ? "Frame " + (frame.index() + 1)
                : "Image " + frame.attributes().integer(Tag.INSTANCE_NUMBER, z + 1);
    }

    /** As "ADC 980 µm²/s, lowest 810, T2 ratio 3.1"; empty if the lesion has none of them. */
    public static String contrast(Function<Measure<Lesion>, @Nullable Object> stored) {
        return Stream.of(
                        Optional.ofNullable(stored.apply(LesionMeasures.ADC))
                                .map(adc -> "ADC " + LesionMeasures.ADC.shown(adc)),
                        Optional.ofNullable(stored.apply(LesionMeasures.LOWEST_ADC))
                                .map(adc -> "lowest " + ((Number) adc).longValue()),
                        Optional.ofNullable(stored.apply(LesionMeasures.T2_RATIO))
                                .map(ratio -> "T2 ratio " + LesionMeasures.T2_RATIO.shown(ratio)))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(", "));
    }
}
