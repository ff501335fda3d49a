package org.biolattice.analysis.phases;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Sample;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.Stack;

/** Stacks a run's acquisitions, and checks them against each other by their headers. */
public final class RunStacker {
    private static final double LEAST_COVERAGE = 0.9;

    /** Measuring returns to every phase, so compressed ones stay decoded, the earliest first. At two bytes each this is 400 MiB. */
    private static final long MOST_KEPT_VOXELS = 200 << 20;

    private RunStacker() {}

    /** A broken later phase is left out with a warning. Nothing can replace the first two, so there it is a refusal. */
    public static Checked<List<Phase>> stack(List<Acquisition> run) throws Refusal {
        List<Check> checks = new ArrayList<>();
        if (IntStream.range(1, run.size()).anyMatch(i -> run.get(i).isTiedWith(run.get(i - 1)))) {
            throw new Refusal(
                    CheckKind.AMBIGUOUS_ORDER,
                    "the phases have the same times, numbers and descriptions, so their order is unknown");
        }
        List<Phase> phases = new ArrayList<>();
        for (Acquisition acquisition : run) {
            try {
                Stack stack = Stack.of(acquisition.frames());
                requireFullLength(acquisition, run);
                boolean keeps = (phases.size() + 1L) * stack.grid().voxelCount() <= MOST_KEPT_VOXELS;
                phases.add(new Phase(
                        acquisition.label(), keeps ? stack.keepingDecodedFrames() : stack, acquisition, null));
            } catch (Refusal refusal) {
                Check fault = refusal.check().about(acquisition.label());
                if (phases.size() < 2) {
                    throw new Refusal(fault);
                }
                checks.add(fault.fixedBy("the phase was left out"));
            }
        }
        IntStream.range(1, run.size())
                .filter(i -> run.get(i).phasesAfter(run.get(0)) > i)
                .limit(1)
                .mapToObj(
                        i -> "going by its number, a phase before " + run.get(i).label()
                                + " is missing, so the cube and the kinetics may come from later phases than intended")
                .forEach(message -> checks.add(Check.warning(CheckKind.MISSING_PHASE, message)));
        if (run.stream()
                        .map(acquisition -> acquisition.header().text(Tag.FRAME_OF_REFERENCE_UID))
                        .distinct()
                        .count()
                > 1) {
            checks.add(
                    Check.warning(CheckKind.FRAMES_OF_REFERENCE_DIFFER, "the phases have different frames of reference")
                            .fixedBy("their positions were taken as comparable"));
        }
        run.stream()
                .filter(acquisition -> acquisition.frames().stream().anyMatch(Frame::isLossy))
                .map(Acquisition::label)
                .reduce((one, other) -> one + ", " + other)
                .ifPresent(labels -> checks.add(Check.warning(
                        CheckKind.LOSSY_COMPRESSION, "lossy compression has changed the pixel values of " + labels)));
        return new Checked<>(phases, checks);
    }

    /** Each phase must cover what the first post-contrast phase shows, though perhaps on a grid of its own. */
    public static Checked<List<Phase>> covering(List<Phase> phases) throws Refusal {
        List<Check> checks = new ArrayList<>();
        Grid reference = phases.get(1).volume().grid();
        List<Phase> kept = new ArrayList<>();
        for (Phase phase : phases) {
            Grid grid = phase.volume().grid();
            double coverage = grid.matches(reference)
                    ? 1
                    : Sample.thinned(reference)
                            .map(i -> grid.indexAt(reference.position(i)) < 0 ? 0 : 1)
                            .average()
                            .orElse(0);
            Check differs = Check.error(
                            CheckKind.GRIDS_DIFFER,
                            "it lies on another grid than " + phases.get(1).label() + ", and covers "
                                    + Math.round(100 * coverage) + "% of it")
                    .about(phase.label());
            if (coverage < LEAST_COVERAGE && kept.isEmpty()) {
                throw new Refusal(differs);
            }
            if (!grid.matches(reference)) {
                checks.add(differs.fixedBy(
                        coverage < LEAST_COVERAGE ? "the phase was left out" : "it was resampled in patient space"));
            }
            if (coverage >= LEAST_COVERAGE) {
                kept.add(phase);
            }
        }
        return new Checked<>(kept, checks);
    }

    /** A phase that is cut short has no gap, and shows only against the others of its matrix. */
    private static void requireFullLength(Acquisition acquisition, List<Acquisition> run) throws Refusal {
        List<Integer> counts = run.stream()
                .filter(other -> other.hasMatrixOf(acquisition))
                .map(other -> other.frames().size())
                .toList();
        int usual = Collections.max(
                counts,
                Comparator.<Integer>comparingInt(count -> Collections.frequency(counts, count))
                        .thenComparing(Comparator.naturalOrder()));
        if (acquisition.frames().size() < usual) {
            throw new Refusal(
                    CheckKind.SHORT_PHASE,
                    "cut short at %d slices, where other phases have %d"
                            .formatted(acquisition.frames().size(), usual));
        }
    }
}
