package org.biolattice.analysis.breast;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.PhaseTimes;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Check;
import org.biolattice.volume.Decimals;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Refusal;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Side;
import org.biolattice.volume.Together;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.jspecify.annotations.Nullable;

/**
 * Lets the pixels settle which phase is "pre", and measures gain and motion. Its memory does not grow with the number
 * of phases.
 */
public final class RunAligner {
    /** Fine enough for a 5 mm mass, and coarse enough that any scan fits in memory. */
    private static final double WORKING_SPACING_MM = 1.5;

    private static final double SMOOTHING_MM = 1.2;

    /** Bounds the memory, however many cores there are. */
    private static final int PHASES_AT_ONCE = 3;

    /** Beyond this, a breast has also bent, which a shift cannot undo. */
    private static final double LARGE_SHIFT_MM = 5;

    /** The run, with "pre", its search phase and any later last phase in line on the grid of its {@link Breasts}. */
    public record Aligned(
            AlignedRun run,
            Volume pre,
            Volume post,
            @Nullable Volume late) {}

    private final boolean correctMotion;
    private final Consumer<Check> checks;

    public RunAligner(boolean correctMotion, Consumer<Check> checks) {
        this.correctMotion = correctMotion;
        this.checks = checks;
    }

    public Aligned align(List<Phase> candidates) throws IOException {
        Volume post = working(candidates.get(0));
        for (int first = 0; first + 1 < candidates.size(); first++) {
            Volume unaligned = post;
            post = working(candidates.get(first + 1));
            Volume pre = Resampling.onto(post.grid(), unaligned);
            Volume smoothPre = Filters.gaussian(pre, SMOOTHING_MM);
            var breasts = new Breasts(smoothPre, statedSide(candidates.get(first)));
            var comparison = new PhaseComparison(pre, post, breasts);
            boolean doubted = saysPost(candidates.get(first));
            // Bright fat that has moved can drown the enhancement, so a "no" is checked again with the motion undone.
            if (comparison.showsArrivalOfContrast(doubted)
                    || new PhaseComparison(pre, movedBack(post, smoothPre, breasts), breasts)
                            .showsArrivalOfContrast(doubted)) {
                if (first > 0) {
                    checks.accept(Check.info("several-baselines", (first + 1) + " phases precede the contrast")
                            .fixedBy("the last, " + candidates.get(first).label() + ", was taken as pre-contrast"));
                }
                List<Phase> phases = timed(RunStacker.covering(candidates.subList(first, candidates.size()), checks));
                var run = new AlignedRun(
                        phases, corrections(phases, smoothPre, post, comparison.gain(), breasts), breasts);
                Volume searched = run.searchPhase() == 1
                        ? post
                        : run.corrections()
                                .get(run.searchPhase())
                                .apply(working(phases.get(run.searchPhase())), post.grid(), breasts);
                return new Aligned(
                        run,
                        uncoveredFrom(
                                searched, run.corrections().get(0).apply(pre, post.grid(), breasts), unaligned.grid()),
                        searched,
                        run.searchPhase() == phases.size() - 1
                                ? null
                                : run.corrections()
                                        .get(phases.size() - 1)
                                        .apply(working(phases.get(phases.size() - 1)), post.grid(), breasts));
            }
        }
        throw new Refusal(
                "no-enhancement",
                "no enhancement: no phase from %s on is enhanced over the one before, so the injection failed or the pre-contrast phase is missing"
                        .formatted(candidates.get(1).label()));
    }

    private List<Correction> corrections(
            List<Phase> phases, Volume smoothPre, Volume post, double postGain, Breasts breasts) throws IOException {
        Map<Side, MotionEstimator> estimators = correctMotion ? estimators(smoothPre, breasts) : Map.of();
        // Motion is measured from "pre", whose edges are anatomy alone, and then counted from the reference phase.
        List<Together.Task<Correction>> measurements = new ArrayList<>();
        measurements.add(() -> new Correction(1 / postGain, Map.of()));
        measurements.add(() -> new Correction(1, shifts(estimators, post)));
        for (Phase later : phases.subList(2, phases.size())) {
            measurements.add(() -> {
                Volume phase = Resampling.onto(post.grid(), working(later));
                return new Correction(new PhaseComparison(post, phase, breasts).gain(), shifts(estimators, phase));
            });
        }
        List<Correction> fromPre = new ArrayList<>();
        for (int first = 0; first < phases.size(); first += PHASES_AT_ONCE) {
            fromPre.addAll(Together.all(measurements.subList(first, Math.min(phases.size(), first + PHASES_AT_ONCE))));
        }
        List<Correction> corrections = new ArrayList<>();
        for (int i = 0; i < phases.size(); i++) {
            Correction own = fromPre.get(i);
            Map<Side, Vector3> relative = new EnumMap<>(Side.class);
            fromPre.get(1)
                    .shiftsMm()
                    .forEach((side, shift) ->
                            relative.put(side, own.shiftMm(side).minus(shift)));
            corrections.add(report(phases.get(i), phases.get(1), new Correction(own.gain(), relative)));
        }
        return corrections;
    }

    private Correction report(Phase phase, Phase reference, Correction correction) {
        if (correction.gain() != 1) {
            checks.accept(Check.warning(
                            "changed-gain",
                            "unenhanced tissue is %s times as bright as in %s, so the receiver gain changed"
                                    .formatted(Decimals.brief(correction.gain()), reference.label()))
                    .about(phase.label())
                    .fixedBy("the phase was scaled to match, so kinetics are approximate"));
        }
        correction.shiftsMm().forEach((side, shift) -> {
            if (shift.length() > LARGE_SHIFT_MM) {
                checks.accept(Check.warning(
                                "large-motion",
                                "the %s breast lies %s mm from its place in %s"
                                        .formatted(side.label(), Decimals.fixed(shift.length(), 1), reference.label()))
                        .about(phase.label())
                        .fixedBy("it was shifted back, but any bending remains"));
            }
        });
        return correction;
    }

    private static Volume movedBack(Volume phase, Volume smoothPre, Breasts breasts) throws IOException {
        return new Correction(1, shifts(estimators(smoothPre, breasts), phase)).apply(phase, phase.grid(), breasts);
    }

    private static Map<Side, MotionEstimator> estimators(Volume smoothPre, Breasts breasts) {
        Grid grid = breasts.grid();
        Map<Side, MotionEstimator> estimators = new EnumMap<>(Side.class);
        int[] inBreasts =
                Sample.thinned(grid).filter(i -> breasts.behindChestMm(i) < 0).toArray();
        Stream.of(Side.values())
                .parallel()
                .map(side -> Map.entry(
                        side,
                        Arrays.stream(inBreasts)
                                .filter(i -> breasts.sideOf(grid.position(i)) == side)
                                .toArray()))
                .filter(breast -> breast.getValue().length > 0)
                .map(breast -> Map.entry(breast.getKey(), new MotionEstimator(smoothPre, breast.getValue())))
                .toList()
                .forEach(breast -> estimators.put(breast.getKey(), breast.getValue()));
        return estimators;
    }

    private static Map<Side, Vector3> shifts(Map<Side, MotionEstimator> estimators, Volume phase) {
        Map<Side, Vector3> shifts = new EnumMap<>(Side.class);
        if (!estimators.isEmpty()) {
            Volume smooth = Filters.gaussian(phase, SMOOTHING_MM);
            shifts.putAll(estimators.entrySet().parallelStream()
                    .collect(Collectors.toMap(
                            Map.Entry::getKey, breast -> breast.getValue().shiftMm(smooth))));
        }
        return shifts;
    }

    /** Where "pre" was not scanned nothing is known to enhance, so there it takes the values of post. */
    private static Volume uncoveredFrom(Volume post, Volume pre, Grid covered) {
        if (!covered.matches(post.grid())) {
            IntStream.range(0, pre.voxels().length)
                    .parallel()
                    .filter(i -> covered.indexAt(post.grid().position(i)) < 0)
                    .forEach(i -> pre.voxels()[i] = post.at(i));
        }
        return pre;
    }

    private List<Phase> timed(List<Phase> phases) {
        List<Acquisition> post = phases.stream()
                .skip(1)
                .map(Phase::acquisition)
                .filter(Objects::nonNull)
                .toList();
        List<Double> seconds = post.isEmpty()
                ? phases.stream()
                        .skip(1)
                        .map(Phase::seconds)
                        .filter(Objects::nonNull)
                        .toList()
                : PhaseTimes.of(post);
        if (seconds.isEmpty() && phases.size() > 2) {
            checks.accept(Check.warning("no-phase-times", "the phases have no usable times")
                    .fixedBy("the first post-contrast phase was taken as early and the last as late"));
        }
        return IntStream.range(0, phases.size())
                .mapToObj(i -> phases.get(i).at(i == 0 || seconds.isEmpty() ? null : seconds.get(i - 1)))
                .toList();
    }

    private static boolean saysPost(Phase phase) {
        return phase.acquisition() != null && phase.acquisition().saysPost();
    }

    private static Volume working(Phase phase) throws IOException {
        return Resampling.coarsen(phase.volume(), WORKING_SPACING_MM).inPatientOrder();
    }

    private static @Nullable Side statedSide(Phase phase) {
        DataSet header = phase.acquisition() == null
                ? DataSet.EMPTY
                : phase.acquisition().header();
        return switch (IntStream.of(Tag.FRAME_LATERALITY, Tag.IMAGE_LATERALITY, Tag.LATERALITY)
                .mapToObj(header::text)
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("")) {
            case "L" -> Side.LEFT;
            case "R" -> Side.RIGHT;
            default -> null;
        };
    }
}
