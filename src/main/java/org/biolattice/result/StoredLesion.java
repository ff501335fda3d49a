package org.biolattice.result;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubted;
import org.biolattice.model.ModelCard;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.result.measures.Measure;
import org.biolattice.text.Decimals;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * One finding in {@code result.json}.
 *
 * @param measures those of {@link LesionMeasures} that lie outside its kinetics
 * @param ftvBoxLps absent before format version 3
 * @param block the corners of its box in voxels; absent in format version 1, as the key image is
 * @param painted whether its voxels were saved in OHIF, and not found within a drawing
 */
@JsonPropertyOrder({"number", "run", "measures"})
public record StoredLesion(
        int number,
        int run,
        @JsonAnyGetter @JsonAnySetter Map<String, @Nullable Object> measures,
        Curve kinetics,
        List<Double> centroidLps,
        @Nullable List<Double> fromNippleLps,
        Corners boxLps,
        @Nullable Corners ftvBoxLps,
        @Nullable List<Integer> block,
        boolean painted,
        @Nullable KeyImage keyImage,
        double probability,
        double logit,
        String className,
        String probabilityOf,
        @Nullable String explanation,
        Map<String, Double> probabilities,
        List<Check> checks)
        implements Doubted {
    private static final String KINETICS = "kinetics";

    public record Curve(
            @JsonAnyGetter @JsonAnySetter Map<String, @Nullable Object> measures,
            List<Float> meanSignalByPhase,
            int earlyPhase,
            @Nullable Integer peakPhase,
            @Nullable Integer latePhase) {}

    public record Corners(List<Double> min, List<Double> max) {

        static Corners of(PatientBox box) {
            return new Corners(box.min().rounded(3), box.max().rounded(3));
        }

        public PatientBox box() {
            return new PatientBox(Vector3.of(min), Vector3.of(max));
        }
    }

    /** The slice of its long axis, from 0. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record KeyImage(
            int slice,
            @Nullable String sopInstanceUid,
            @Nullable Integer frame) {}

    static StoredLesion of(Lesion lesion, int run, ModelCard model) {
        Outline outline = lesion.outline();
        VoxelBox block = outline.block();
        Kinetics kinetics = lesion.kinetics();
        Optional<Kinetics.Delayed> delayed = Optional.ofNullable(kinetics.delayed());
        int slice = lesion.axes().slice();
        return new StoredLesion(
                lesion.number(),
                run,
                Measure.storedIn("", LesionMeasures.ALL, lesion),
                new Curve(
                        Measure.storedIn(KINETICS, LesionMeasures.ALL, lesion),
                        kinetics.meanSignals().stream().map(Double::floatValue).toList(),
                        kinetics.earlyPhase(),
                        delayed.map(Kinetics.Delayed::peakPhase).orElse(null),
                        delayed.map(Kinetics.Delayed::latePhase).orElse(null)),
                lesion.centroid().rounded(3),
                Optional.ofNullable(lesion.position().fromNipple())
                        .map(offset -> offset.rounded(3))
                        .orElse(null),
                Corners.of(outline.box()),
                Corners.of(kinetics.ftvBox()),
                List.of(block.x0(), block.y0(), block.z0(), block.x1(), block.y1(), block.z1()),
                outline.source() == Outline.Source.PAINTING,
                Optional.ofNullable(lesion.run().reference().acquisition())
                        .map(post -> post.frames().get(slice))
                        .map(frame -> new KeyImage(slice, frame.file().sopInstanceUid(), frame.index() + 1))
                        .orElse(new KeyImage(slice, null, null)),
                lesion.probability(),
                lesion.logit(),
                model.classOf(lesion.score()),
                model.reportedClass(lesion.score()),
                lesion.explanation() == null
                        ? null
                        : lesion.explanation().method().label(),
                model.probabilities(lesion.score()),
                lesion.checks());
    }

    /** Absent if the lesion has none, or its result is older than the measure. */
    public @Nullable Object value(Measure<Lesion> measure) {
        return (measure.section().equals(KINETICS) ? kinetics.measures : measures).get(measure.key());
    }

    /** The sum over some lesions; absent if any of them lacks the measure. */
    public static @Nullable Double sum(List<StoredLesion> lesions, Measure<Lesion> measure) {
        return lesions.stream().anyMatch(lesion -> lesion.value(measure) == null)
                ? null
                : Decimals.round(
                        lesions.stream()
                                .mapToDouble(lesion -> lesion.amount(measure))
                                .sum(),
                        measure.places());
    }

    /** Of a measure that it is known to have, as it has every size. */
    public double amount(Measure<Lesion> measure) {
        return ((Number) requireNonNull(value(measure), measure.key())).doubleValue();
    }

    /** Whether these are the measures of that finding as it is outlined now. */
    public boolean isOf(KeptFinding finding) {
        return number == finding.number()
                && amount(LesionMeasures.VOLUME) == Decimals.round(finding.volumeMl(), LesionMeasures.VOLUME.places());
    }

    public String side() {
        return String.valueOf(value(LesionMeasures.SIDE));
    }

    public String source() {
        return String.valueOf(value(LesionMeasures.SOURCE));
    }
}
