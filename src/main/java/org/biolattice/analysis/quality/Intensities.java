package org.biolattice.analysis.quality;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.TissueMaps;
import org.biolattice.analysis.lesions.Finding;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Whether the values are still in proportion to the signal, as every percentage assumes. */
final class Intensities {
    /** Noise leaves some voxels of air near zero. This is a share of the bright tissue's signal. */
    private static final double MAX_DARKEST = 0.12;

    /** From one slice to the next, steady tissue's ratio between two phases changes by under this. */
    private static final double MAX_SLICE_STEP = 0.08;

    private static final double MAX_SHARE_OF_STEPS = 0.15;

    /** Of a finding's voxels, at the very highest value. */
    private static final double MAX_SHARE_CLIPPED = 0.1;

    private Intensities() {}

    /** A window has neither air nor enough steady tissue to judge by. */
    static Optional<Check> ofScan(RunAligner.Aligned aligned, Set<Integer> used) throws IOException {
        if (Breasts.isWindow(aligned.pre().grid())) {
            return Optional.empty();
        }
        double level = TissueMaps.levelOf(aligned.pre());
        return offset(aligned, used, level).or(() -> sliceScales(aligned, level));
    }

    private static Optional<Check> offset(RunAligner.Aligned aligned, Set<Integer> used, double level)
            throws IOException {
        for (int index : used) {
            Phase phase = aligned.run().phases().get(index);
            Grid grid = phase.volume().grid();
            double darkest = Sample.of(phase.volume().read(grid.all().slices(grid.nz() / 2, grid.nz() / 2 + 1)))
                            .percentile(0.5)
                    / aligned.run().corrections().get(index).gain();
            if (darkest > MAX_DARKEST * level) {
                return Optional.of(Check.warning(
                                CheckKind.SIGNAL_OFFSET,
                                "even its air has " + Math.round(100 * darkest / level)
                                        + "% of the tissue's signal, so a constant was added to its values and percentages are wrong")
                        .about(phase.label()));
            }
        }
        return Optional.empty();
    }

    /** As when slices were saved as pictures, or lost their own rescale slopes. Slices that lie far apart may differ by themselves. */
    private static Optional<Check> sliceScales(RunAligner.Aligned aligned, double level) {
        Grid grid = aligned.pre().grid();
        int axis = aligned.run().grid().stepZ().mainAxis();
        double floor = level / 3;
        Map<Integer, List<Integer>> slices = Sample.thinned(grid)
                .filter(i -> aligned.pre().at(i) > floor)
                .boxed()
                .collect(Collectors.groupingBy(i -> grid.coordinate(i, axis), TreeMap::new, Collectors.toList()));
        double share = Stream.of(aligned.post(), aligned.late())
                .filter(Objects::nonNull)
                .mapToDouble(phase -> {
                    double[] ratios = slices.values().stream()
                            .filter(slice -> slice.size() > 100)
                            .mapToDouble(slice -> Sample.of(slice.stream()
                                            .mapToDouble(i ->
                                                    phase.at(i) / aligned.pre().at(i)))
                                    .percentile(30))
                            .toArray();
                    return IntStream.range(1, ratios.length)
                            .mapToDouble(z -> Math.abs(Math.log(ratios[z] / ratios[z - 1])) > MAX_SLICE_STEP ? 1 : 0)
                            .average()
                            .orElse(0);
                })
                .max()
                .orElseThrow();
        return share > MAX_SHARE_OF_STEPS
                ? Optional.of(
                        Check.warning(
                                CheckKind.SLICES_SCALED_APART,
                                "unenhanced tissue jumps in brightness from slice to slice, so each slice was scaled by itself"))
                : Optional.empty();
    }

    /** A plateau counts only if it is also the highest value of its slice. */
    static Optional<Check> clipping(Finding finding, Set<Integer> used) throws IOException {
        Mask mask = finding.outline().mask();
        for (int index : used) {
            Phase phase = finding.run().phases().get(index);
            Volume values = finding.run().withoutMotionCorrection().readUnsmoothed(index, mask.grid());
            double top = mask.indices().mapToDouble(values::at).max().orElseThrow();
            long count = mask.indices().filter(i -> values.at(i) == top).count();
            if (count >= Math.max(10, MAX_SHARE_CLIPPED * mask.count()) && isHighestOfSlice(top, finding, index)) {
                return Optional.of(Check.warning(
                        CheckKind.CLIPPED_SIGNAL,
                        Math.round(100.0 * count / mask.count()) + "% of it has the highest value of " + phase.label()
                                + ", so the signal was clipped and enhancement is too low"));
            }
        }
        return Optional.empty();
    }

    private static boolean isHighestOfSlice(double value, Finding finding, int phase) throws IOException {
        Grid scan = finding.run().grid();
        int z = (int)
                Math.round(scan.locate(finding.outline().mask().centroid()).z());
        Volume slice = finding.run()
                .withoutMotionCorrection()
                .read(phase, scan.crop(scan.all().slices(z, z + 1)));
        return IntStream.range(0, slice.voxels().length).allMatch(i -> slice.at(i) <= 1.001 * value);
    }
}
