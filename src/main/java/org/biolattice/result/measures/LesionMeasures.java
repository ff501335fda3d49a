package org.biolattice.result.measures;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.biolattice.analysis.diffusion.TissueContrast;
import org.biolattice.analysis.measures.Axes;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.measures.Position;
import org.biolattice.checks.Doubt;
import org.jspecify.annotations.Nullable;

/** What is said of each lesion, in the order of the table's columns. */
public final class LesionMeasures {
    /** SNOMED CT's codes for 1 to 12 o'clock (CID 6019). */
    private static final List<String> HOURS = List.of(
            "129772004",
            "129773009",
            "129774003",
            "129775002",
            "129776001",
            "129777005",
            "129778000",
            "129779008",
            "129780006",
            "129781005",
            "129782003",
            "129783008");

    public static final Measure<Lesion> LONG_AXIS = axis("longAxisMm", Code.LONG_AXIS, Axes::longAxis);
    public static final Measure<Lesion> SHORT_AXIS = axis("shortAxisMm", Code.SHORT_AXIS, Axes::shortAxis);
    public static final Measure<Lesion> VOLUME = volume(
                    "volumeMl", Code.snomed("118565006", "Volume"), Lesion::volumeMl)
            .partOf(Doubt.SIZE);
    public static final Measure<Lesion> FTV = volume(
                    "ftvMl", Code.own("FTV", "Functional tumour volume"), kinetics(Kinetics::functionalVolumeMl))
            .partOf(Doubt.KINETICS);
    public static final Measure<Lesion> UNCORRECTED_FTV = volume(
                    "ftvUncorrectedMl",
                    Code.own("FTV_UNCORRECTED", "Functional tumour volume without motion correction"),
                    kinetics(Kinetics::uncorrectedVolumeMl))
            .partOf(Doubt.KINETICS);
    public static final Measure<Lesion> PE = Measure.<Lesion>percent(
                    "kinetics/pePercent", Code.own("PE", "Early enhancement"), kinetics(Kinetics::enhancementPercent))
            .partOf(Doubt.KINETICS);
    public static final Measure<Lesion> PEAK_PE = Measure.<Lesion>percent(
                    "kinetics/peakPePercent",
                    Code.own("PEAK_PE", "Early enhancement of the brightest spot"),
                    kinetics(Kinetics::peakEnhancementPercent))
            .partOf(Doubt.KINETICS);
    public static final Measure<Lesion> SER = Measure.<Lesion>number(
                    "kinetics/ser",
                    Code.own("SER", "Signal enhancement ratio"),
                    Unit.NONE,
                    3,
                    2,
                    delayed(Kinetics.Delayed::signalEnhancementRatio))
            .partOf(Doubt.KINETICS, Doubt.COURSE);

    public static final Measure<Lesion> NIPPLE =
            distance("nippleMm", Code.dicom("121242", "Distance from nipple"), Position::nippleMm);

    public static final Measure<Lesion> SOURCE = Measure.uncoded(
            "source", "Placed by", lesion -> lesion.outline().source().label());

    public static final Measure<Lesion> CONFIDENCE = new Measure<>(
            "confidence", "The finder's confidence", null, Unit.NONE, 3, 2, Lesion::confidence, List.of());
    public static final Measure<Lesion> KIND = Measure.<Lesion>uncoded(
                    "kind", "Kind", lesion -> lesion.outline().kind().label())
            .partOf(Doubt.FINDINGS);

    public static final Measure<Lesion> SIDE =
            Measure.uncoded("side", "Side", lesion -> lesion.side().label());

    public static final Measure<Lesion> CLOCK_HOUR = Measure.<Lesion>term(
                    "clockHour",
                    Code.dicom("111014", "Clockface or region"),
                    lesion -> hour(lesion.position().clockHour()))
            .partOf(Doubt.PLACE);

    public static final Measure<Lesion> QUADRANT = Measure.<Lesion>term(
                    "quadrant",
                    Code.dicom("111048", "Quadrant location"),
                    lesion -> quadrant(lesion.position().quadrant()))
            .partOf(Doubt.PLACE);

    public static final Measure<Lesion> DIAMETER_3D = Measure.<Lesion>number(
                    "diameter3dMm",
                    new Code("L0JK", "IBSI", "Maximum 3D diameter"),
                    Unit.MILLIMETRE,
                    2,
                    1,
                    lesion -> lesion.shape().diameterMm())
            .partOf(Doubt.SIZE);

    public static final Measure<Lesion> INITIAL_RISE = Measure.<Lesion>uncoded(
                    "kinetics/initialRise",
                    "Initial rise",
                    lesion -> lesion.kinetics().initialRise().label())
            .partOf(Doubt.KINETICS);

    public static final Measure<Lesion> DELAYED_COURSE = Measure.<Lesion>uncoded(
                    "kinetics/delayedCourse",
                    "Delayed course of the mean",
                    delayed(each -> each.course().label()))
            .partOf(Doubt.KINETICS, Doubt.COURSE);

    public static final Measure<Lesion> SPHERICITY = Measure.<Lesion>number(
                    "sphericity",
                    new Code("QCFX", "IBSI", "Sphericity"),
                    Unit.NONE,
                    3,
                    2,
                    lesion -> lesion.shape().sphericity())
            .partOf(Doubt.SIZE);

    public static final Measure<Lesion> ADC =
            adc("adcUm2PerS", Code.dicom("113041", "Apparent Diffusion Coefficient"), TissueContrast::adcUm2PerS);
    public static final Measure<Lesion> LOWEST_ADC = adc(
            "adcLowestUm2PerS",
            Code.own("ADC_LOWEST", "ADC of the darkest small region"),
            TissueContrast::adcLowestUm2PerS);
    public static final Measure<Lesion> T2_RATIO = Measure.<Lesion>number(
                    "t2Ratio",
                    Code.own("T2_RATIO", "T2 signal over pectoral muscle"),
                    Unit.NONE,
                    2,
                    1,
                    lesion -> lesion.contrast().t2Ratio())
            .partOf(Doubt.T2);

    /** Those of other images than the dynamic run's. */
    public static final List<Measure<Lesion>> OF_COMPANIONS = List.of(ADC, LOWEST_ADC, T2_RATIO);

    public static final List<Measure<Lesion>> ALL = List.of(
            SOURCE,
            KIND,
            SIDE,
            CLOCK_HOUR,
            QUADRANT,
            Measure.<Lesion>term(
                            "depth",
                            Code.dicom("111020", "Depth"),
                            lesion -> depth(lesion.position().depth()))
                    .partOf(Doubt.PLACE),
            NIPPLE,
            distance("skinMm", Code.dicom("121243", "Distance from skin"), Position::skinMm),
            distance("chestWallMm", Code.dicom("121244", "Distance from chest wall"), Position::chestWallMm),
            LONG_AXIS,
            SHORT_AXIS,
            DIAMETER_3D,
            VOLUME,
            Measure.<Lesion>number(
                            "surfaceAreaMm2",
                            new Code("C0JK", "IBSI", "Surface area of mesh"),
                            Unit.SQUARE_MILLIMETRE,
                            1,
                            0,
                            lesion -> lesion.shape().areaMm2())
                    .partOf(Doubt.SIZE),
            SPHERICITY,
            FTV,
            UNCORRECTED_FTV,
            PE,
            PEAK_PE,
            SER,
            INITIAL_RISE,
            DELAYED_COURSE,
            Measure.<Lesion>term(
                            "kinetics/commonestCourse",
                            Code.own("COMMONEST_COURSE", "Commonest curve class"),
                            delayed(each -> course(each.commonest())))
                    .partOf(Doubt.KINETICS, Doubt.COURSE),
            Measure.<Lesion>term(
                            "kinetics/worstCourse",
                            Code.own("WORST_COURSE", "Worst curve class"),
                            delayed(each -> course(each.worst())))
                    .partOf(Doubt.KINETICS, Doubt.COURSE),
            share(Kinetics.Course.PERSISTENT),
            share(Kinetics.Course.PLATEAU),
            share(Kinetics.Course.WASHOUT),
            CONFIDENCE,
            ADC,
            LOWEST_ADC,
            T2_RATIO);

    private LesionMeasures() {}

    public static Measure<Lesion> share(Kinetics.Course course) {
        return Measure.<Lesion>percent(
                        "kinetics/" + course.label() + "Percent",
                        Code.own(course.name(), "Share of " + course.label() + " voxels"),
                        delayed(each -> each.percentOf(course)))
                .partOf(Doubt.KINETICS, Doubt.COURSE);
    }

    private static Measure<Lesion> adc(String key, Code concept, Function<TissueContrast, @Nullable Object> value) {
        return Measure.<Lesion>number(
                        key, concept, Unit.SQUARE_MICROMETRE_PER_SECOND, 0, 0, lesion -> value.apply(lesion.contrast()))
                .partOf(Doubt.DIFFUSION);
    }

    private static Measure<Lesion> distance(String key, Code concept, Function<Position, @Nullable Object> mm) {
        return Measure.<Lesion>number(key, concept, Unit.MILLIMETRE, 1, 0, lesion -> mm.apply(lesion.position()))
                .partOf(Doubt.PLACE);
    }

    private static Measure<Lesion> axis(String key, Code concept, Function<Axes, Axes.Line> axis) {
        return Measure.<Lesion>number(
                        key,
                        concept,
                        Unit.MILLIMETRE,
                        1,
                        1,
                        each -> axis.apply(each.axes()).lengthMm())
                .partOf(Doubt.SIZE);
    }

    private static Measure<Lesion> volume(String key, Code concept, Function<Lesion, @Nullable Object> ml) {
        return Measure.number(key, concept, Unit.MILLILITRE, 4, 2, ml);
    }

    private static Function<Lesion, @Nullable Object> kinetics(Function<Kinetics, @Nullable Object> part) {
        return lesion -> part.apply(lesion.kinetics());
    }

    private static Function<Lesion, @Nullable Object> delayed(Function<Kinetics.Delayed, @Nullable Object> part) {
        return lesion ->
                Optional.ofNullable(lesion.kinetics().delayed()).map(part).orElse(null);
    }

    private static Measure.Term course(Kinetics.Course course) {
        return new Measure.Term(course.label(), Code.own("CURVE_" + course.name(), course.label()));
    }

    private static Measure.@Nullable Term hour(@Nullable Integer hour) {
        return hour == null
                ? null
                : new Measure.Term(hour, Code.snomed(HOURS.get(hour - 1), hour + " o'clock position"));
    }

    private static Measure.@Nullable Term quadrant(Position.@Nullable Quadrant quadrant) {
        return quadrant == null ? null : new Measure.Term(quadrant.label(), code(quadrant));
    }

    private static Code code(Position.Quadrant quadrant) {
        return switch (quadrant) {
            case UPPER_OUTER -> Code.snomed("76365002", "Upper outer quadrant of breast");
            case UPPER_INNER -> Code.snomed("77831004", "Upper inner quadrant of breast");
            case LOWER_OUTER -> Code.snomed("33564002", "Lower outer quadrant of breast");
            case LOWER_INNER -> Code.snomed("19100000", "Lower inner quadrant of breast");
            case CENTRAL -> Code.snomed("129786000", "Central region of breast");
        };
    }

    private static Measure.@Nullable Term depth(Position.@Nullable Depth depth) {
        return depth == null ? null : new Measure.Term(depth.label(), code(depth));
    }

    private static Code code(Position.Depth depth) {
        return switch (depth) {
            case ANTERIOR -> Code.snomed("255549009", "Anterior");
            case MIDDLE -> new Code("C25569", "NCIt", "Middle");
            case POSTERIOR -> Code.snomed("255551008", "Posterior");
        };
    }
}
