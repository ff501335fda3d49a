package org.biolattice.analysis.alignment;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.PhaseTimes;
import org.biolattice.analysis.phases.RunStacker;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Side;
import org.biolattice.volume.Volume;
import org.jspecify.annotations.Nullable;

/**
 * Lets the pixels settle which phase is "pre", and measures gain and motion. Its memory does not grow with the number
 * of phases.
 */
public final class RunAligner {
    /** Fine enough for a 5 mm mass, and coarse enough that any scan fits in memory. */
    private static final double WORKING_SPACING_MM = 1.5;

    /** Bounds the memory, however many cores there are. */
    private static final int PHASES_AT_ONCE = 3;

    /** Beyond this, no correction is sure to be complete. */
    private static final double LARGE_SHIFT_MM = 5;

    /** The run, with "pre", its search phase and any later last phase in line on the grid of its {@link Breasts}. */
    public record Aligned(
            AlignedRun run,
            Volume pre,
            Volume post,
            @Nullable Volume late) {}

    private final boolean correctMotion;
    private final List<Check> checks = new ArrayList<>();

    private RunAligner(boolean correctMotion) {
        this.correctMotion = correctMotion;
    }

    /** A volume after the first is left out if it is not raw signal, repeats another, or has lost its contrast. */
    public static Checked<Aligned> align(List<Phase> candidates, boolean correctMotion) throws IOException {
        Posture.requirePossibleSize(candidates.get(1).volume().grid());
        try {
            var aligner = new RunAligner(correctMotion);
            return new Checked<>(aligner.alignAll(candidates), aligner.checks);
        } catch (UnusablePhase unusable) {
            Check fault = Check.error(unusable.kind, Causes.describe(unusable));
            List<Phase> others = candidates.stream()
                    .filter(phase -> !phase.volume().equals(unusable.volume))
                    .toList();
            if (others.size() < 2 || !others.get(0).equals(candidates.get(0))) {
                throw new Refusal(fault);
            }
            return Checked.gather(checks -> {
                checks.add(fault.fixedBy("it was left out"));
                return align(others, correctMotion).addingTo(checks);
            });
        }
    }

    private Aligned alignAll(List<Phase> candidates) throws IOException {
        Optional<WashIn> washIn = WashIn.of(candidates, RunAligner::working);
        int baseline = washIn.map(WashIn::baseline).orElse(0);
        Volume post = working(candidates.get(baseline));
        for (int first = baseline; first + 1 < candidates.size(); first++) {
            Volume unaligned = post;
            post = working(candidates.get(first + 1));
            Volume pre = Resampling.onto(post.grid(), unaligned);
            Volume smoothPre = Filters.gaussian(pre, MotionCorrections.SMOOTHING_MM);
            var breasts = new Breasts(smoothPre, statedSide(candidates.get(first)));
            var comparison = new PhaseComparison(pre, post, breasts, true);
            if (comparison.fatTurnedDark()) {
                throw new Refusal(
                        CheckKind.FAT_SUPPRESSION_CHANGED,
                        "fat is suppressed in %s and not in %s, so their difference is not enhancement"
                                .formatted(
                                        candidates.get(first + 1).label(),
                                        candidates.get(first).label()));
            }
            RawSignal.requireRepairable(comparison.gain(), candidates.get(first + 1));
            boolean doubted = saysPost(candidates.get(first));
            // Bright fat that has moved can drown the enhancement, so a "no" is checked again with the motion undone.
            boolean arrives = comparison.showsArrivalOfContrast(doubted);
            if (!arrives && first == baseline && washIn.isPresent()) {
                Volume peak = Resampling.onto(
                        post.grid(), working(candidates.get(washIn.get().peak())));
                arrives = new PhaseComparison(pre, peak, breasts, true).showsArrivalOfContrast(doubted);
            }
            if (!arrives && comparison.hasLeaps()) {
                Correction moved = new MotionCorrections(smoothPre, post, breasts, true).ofPre(pre, 1);
                Volume still = moved.apply(pre, post.grid(), breasts::sideOf);
                arrives = new PhaseComparison(still, post, breasts, true).showsArrivalOfContrast(doubted);
            }
            if (arrives) {
                if (first > 0) {
                    checks.add(Check.info(CheckKind.SEVERAL_BASELINES, (first + 1) + " phases precede the contrast")
                            .fixedBy("the last, " + candidates.get(first).label() + ", was taken as pre-contrast"));
                }
                checks.addAll(Posture.checkBreastsInFront(
                        smoothPre, breasts, candidates.get(1).volume().grid()));
                List<Phase> phases = timed(
                        RunStacker.covering(candidates.subList(first, candidates.size()))
                                .addingTo(checks),
                        candidates.get(1));
                var corrections = new MotionCorrections(smoothPre, post, breasts, correctMotion);
                return aligned(phases, corrections, pre, post, comparison.gain(), breasts);
            }
        }
        throw new Refusal(
                CheckKind.NO_ENHANCEMENT,
                "no enhancement: no phase from %s on is enhanced over the one before, so the injection failed or the pre-contrast phase is missing"
                        .formatted(candidates.get(1).label()));
    }

    /** A phase's correction, a checksum of its voxels, and its volume in line on the working grid if the finder needs that. */
    private record Measured(
            Correction correction, int checksum, @Nullable Volume inLine) {}

    private Aligned aligned(
            List<Phase> phases, MotionCorrections measurer, Volume pre, Volume post, double postGain, Breasts breasts)
            throws IOException {
        int search = AlignedRun.searchPhase(phases);
        int last = AlignedRun.isLate(phases.get(phases.size() - 1), phases.get(search)) ? phases.size() - 1 : search;
        List<ParallelTasks.Task<Measured>> tasks = IntStream.range(0, phases.size())
                .<ParallelTasks.Task<Measured>>mapToObj(i -> () -> {
                    if (i == 1) {
                        return new Measured(measurer.ofReference(), Arrays.hashCode(post.voxels()), post);
                    }
                    Volume phase = i == 0 ? pre : Resampling.onto(post.grid(), working(phases.get(i)));
                    Correction correction =
                            i == 0 ? measurer.ofPre(pre, postGain) : measurer.ofLater(phase, phases.get(i), pre);
                    boolean kept = i == 0 || i == search || i == last;
                    return new Measured(
                            correction,
                            Arrays.hashCode(phase.voxels()),
                            kept ? correction.apply(phase, post.grid(), breasts::sideOf) : null);
                })
                .toList();
        List<Measured> measured = new ArrayList<>();
        for (int first = 0; first < phases.size(); first += PHASES_AT_ONCE) {
            measured.addAll(ParallelTasks.all(tasks.subList(first, Math.min(phases.size(), first + PHASES_AT_ONCE))));
        }
        requireDistinct(phases, measured);
        List<Correction> corrections = IntStream.range(0, phases.size())
                .mapToObj(i ->
                        report(phases.get(i), phases.get(1), measured.get(i).correction()))
                .toList();
        Volume searched = requireNonNull(measured.get(search).inLine());
        return new Aligned(
                new AlignedRun(phases, corrections, breasts),
                uncoveredFrom(searched, requireNonNull(measured.get(0).inLine()), phases),
                searched,
                search == last ? null : measured.get(last).inLine());
    }

    /** Noise makes every scan differ, so equal voxels are one scan that was saved twice. */
    private static void requireDistinct(List<Phase> phases, List<Measured> measured) throws UnusablePhase {
        Map<Integer, Phase> seen = new HashMap<>();
        for (int i = 0; i < phases.size(); i++) {
            Phase same = seen.putIfAbsent(measured.get(i).checksum(), phases.get(i));
            if (same != null) {
                throw new UnusablePhase(CheckKind.REPEATED_PHASE, phases.get(i), "is a copy of " + same.label());
            }
        }
    }

    private Correction report(Phase phase, Phase reference, Correction correction) {
        if (correction.gain() != 1) {
            checks.add(Check.warning(
                            CheckKind.CHANGED_GAIN,
                            "unenhanced tissue is %s times as bright as in %s, so the receiver gain changed"
                                    .formatted(Decimals.brief(correction.gain()), reference.label()))
                    .about(phase.label())
                    .fixedBy("the phase was scaled to match, so kinetics are approximate"));
        }
        correction.shiftsMm().forEach((side, shift) -> {
            if (shift.length() > LARGE_SHIFT_MM) {
                checks.add(Check.warning(
                                CheckKind.LARGE_MOTION,
                                "the %s breast lies %s mm from its place in %s"
                                        .formatted(side.label(), Decimals.fixed(shift.length(), 1), reference.label()))
                        .about(phase.label())
                        .fixedBy(correction.warp() == null ? "it was shifted back" : "it was shifted and bent back"));
            }
        });
        return correction;
    }

    /** Where "pre" was not scanned nothing is known to enhance, so there it takes the values of post. */
    private static Volume uncoveredFrom(Volume post, Volume pre, List<Phase> phases) {
        Grid covered = phases.get(0).volume().grid();
        if (!covered.matches(phases.get(1).volume().grid())) {
            IntStream.range(0, pre.voxels().length)
                    .parallel()
                    .filter(i -> covered.indexAt(post.grid().position(i)) < 0)
                    .forEach(i -> pre.voxels()[i] = post.at(i));
        }
        return pre;
    }

    /** Volumes without headers come timed as if the second of them were the first with contrast. */
    private List<Phase> timed(List<Phase> phases, Phase second) {
        double lateBy = Objects.requireNonNullElse(phases.get(1).seconds(), 0.0)
                - Objects.requireNonNullElse(second.seconds(), 0.0);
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
                        .map(time -> time - lateBy)
                        .toList()
                : PhaseTimes.of(post);
        if (seconds.isEmpty() && phases.size() > 2) {
            checks.add(Check.warning(CheckKind.NO_PHASE_TIMES, "the phases have no usable times")
                    .fixedBy("the first post-contrast phase was taken as early and the last as late"));
        }
        List<Phase> timed = IntStream.range(0, phases.size())
                .mapToObj(i -> phases.get(i).at(i == 0 || seconds.isEmpty() ? null : seconds.get(i - 1)))
                .toList();
        if (AlignedRun.isUntimedUltrafast(timed)) {
            checks.add(Check.warning(
                    CheckKind.NO_EARLY_PHASE,
                    "of " + phases.size() + " phases without times, none is known to be the early one"));
        }
        return timed;
    }

    private static boolean saysPost(Phase phase) {
        return phase.acquisition() != null && phase.acquisition().saysPost();
    }

    private static Volume working(Phase phase) throws IOException {
        Volume working = Resampling.coarsen(phase.volume(), WORKING_SPACING_MM).inPatientOrder();
        RawSignal.require(working, phase);
        return working;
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
