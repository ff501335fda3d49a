package org.biolattice.analysis.quality;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.anatomy.TissueMaps;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;

/** Whether the phases are alike but for the contrast, which fails when each was converted or processed by itself. */
final class PhaseMatch {
    /** Of the tissue. Motion correction blanks less at the edge of a scan. */
    private static final double MAX_SHARE_BLANK = 0.05;

    /** A body is nearly symmetric, so mirroring a phase must bring its difference from another down to this share. */
    private static final double MAX_MIRRORED_DIFFERENCE = 0.85;

    /** Contrast and ghosts make a phase rougher by less than this factor. Interpolation half a pixel aside makes one three times as smooth. */
    private static final double MAX_ROUGHNESS_RATIO = 2.5;

    private static final int MAX_VOXELS_UNTHINNED = 200_000;

    private static final List<String> DIRECTIONS = List.of("left to right", "front to back", "head to foot");

    private PhaseMatch() {}

    /** A phase that is partly blank, or mirrored. */
    static Optional<Check> misfit(CoarsePhases coarse, AlignedRun run) {
        Map<String, Volume> phases = new LinkedHashMap<>();
        phases.put(run.phases().get(0).label(), coarse.pre());
        phases.put(run.phases().get(run.searchPhase()).label(), coarse.early());
        if (coarse.hasLate()) {
            phases.put(run.phases().get(run.phases().size() - 1).label(), coarse.late());
        }
        for (var phase : phases.entrySet()) {
            Volume own = phase.getValue();
            Volume other = own.equals(coarse.early()) ? coarse.pre() : coarse.early();
            Optional<Check> fault = blank(own, other).or(() -> mirrored(own, other));
            if (fault.isPresent()) {
                return fault.map(check -> check.about(phase.getKey()));
            }
        }
        return Optional.empty();
    }

    private static Optional<Check> blank(Volume phase, Volume other) {
        double level = TissueMaps.levelOf(other) / 3;
        double share = someVoxels(phase.grid())
                .filter(i -> other.at(i) > level)
                .mapToDouble(i -> phase.at(i) == 0 ? 1 : 0)
                .average()
                .orElse(0);
        return share > MAX_SHARE_BLANK
                ? Optional.of(
                        Check.warning(
                                CheckKind.PHASE_PARTLY_BLANK,
                                Math.round(100 * share)
                                        + "% of the tissue is blank in this phase alone, as when its slices were lost and filled with zeros"))
                : Optional.empty();
    }

    private static Optional<Check> mirrored(Volume phase, Volume other) {
        Grid grid = phase.grid();
        double asItIs = difference(other, phase::at);
        IntToDoubleFunction mirroredAlong = axis -> difference(
                other, i -> phase.at(i + (grid.size(axis) - 1 - 2 * grid.coordinate(i, axis)) * grid.stride(axis)));
        return IntStream.range(0, 3)
                .filter(axis -> mirroredAlong.applyAsDouble(axis) < MAX_MIRRORED_DIFFERENCE * asItIs)
                .mapToObj(axis -> Check.warning(
                        CheckKind.PHASE_MIRRORED,
                        "this phase or the others are mirrored from "
                                + DIRECTIONS.get(grid.step(axis).mainAxis())
                                + ", as when rows or slices were saved in reverse order"))
                .findFirst();
    }

    private static double difference(Volume one, IntToDoubleFunction other) {
        return someVoxels(one.grid())
                .mapToDouble(i -> Math.abs(one.at(i) - other.applyAsDouble(i)))
                .sum();
    }

    /** All of a small scan, where a few would differ by chance. The step is a prime that no row's length is likely to share. */
    private static IntStream someVoxels(Grid grid) {
        int step = grid.voxelCount() > MAX_VOXELS_UNTHINNED ? 53 : 1;
        return IntStream.range(0, (grid.voxelCount() + step - 1) / step).map(i -> step * i);
    }

    /** Phases on other grids have a check of their own. A window may be all tumour, which contrast alone makes rough. */
    static Optional<Check> sharpness(AlignedRun run, Set<Integer> used) throws IOException {
        Grid grid = run.grid();
        if (Breasts.isWindow(grid)) {
            return Optional.empty();
        }
        NavigableMap<Double, Phase> byRoughness = new TreeMap<>();
        for (int index : used) {
            Phase phase = run.phases().get(index);
            if (phase.volume().grid().matches(grid)) {
                Volume slice = phase.volume().read(grid.all().slices(grid.nz() / 2, grid.nz() / 2 + 1));
                byRoughness.put(roughness(slice) / run.corrections().get(index).gain(), phase);
            }
        }
        return byRoughness.lastKey() > MAX_ROUGHNESS_RATIO * byRoughness.firstKey()
                ? Optional.of(Check.warning(
                                CheckKind.SHARPNESS_DIFFERS,
                                "it is much smoother than "
                                        + byRoughness.lastEntry().getValue().label()
                                        + ", as after a registration or a filter, and that alone changes FTV")
                        .about(byRoughness.firstEntry().getValue().label()))
                : Optional.empty();
    }

    /** The typical second difference along rows, outside any blanked air. Roots keep edges from outweighing the noise. */
    private static double roughness(Volume slice) {
        double root = IntStream.range(1, slice.voxels().length - 1)
                .filter(i -> slice.at(i) > 0)
                .mapToDouble(i -> Math.sqrt(Math.abs(2 * slice.at(i) - slice.at(i - 1) - slice.at(i + 1))))
                .average()
                .orElse(0);
        return root * root;
    }
}
