package org.biolattice.analysis.measures;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Vector3;

/**
 * A lesion's longest diameter within one acquired slice, and its greatest width at right angles to that.
 *
 * @param slice counted along the scan's grid
 */
public record Axes(int slice, Line longAxis, Line shortAxis) {
    public record Line(Vector3 from, Vector3 to) {
        public double lengthMm() {
            return from.distanceTo(to);
        }

        /** From the centres of the end pixels to their outer edges. */
        private Line extended(Vector3 direction, double pixelMm) {
            return new Line(from.minus(direction.times(pixelMm / 2)), to.plus(direction.times(pixelMm / 2)));
        }
    }

    /** Separate islands in a slice are measured separately, so that no axis spans the healthy tissue between them. */
    public static Axes of(Outline outline) {
        Grid grid = outline.mask().grid();
        Axes best = null;
        for (int z = 0; z < grid.nz(); z++) {
            for (Mask island :
                    outline.mask().onto(grid.crop(grid.all().slices(z, z + 1))).components()) {
                if (best == null
                        || island.grid()
                                        .bounds()
                                        .min()
                                        .distanceTo(island.grid().bounds().max())
                                > best.longAxis.lengthMm()) {
                    Axes axes = measure(island, outline.block().z0() + z);
                    best = best == null || axes.longAxis.lengthMm() > best.longAxis.lengthMm() ? axes : best;
                }
            }
        }
        return requireNonNull(best, "an outline has voxels");
    }

    private static Axes measure(Mask island, int slice) {
        Grid grid = island.grid();
        List<Vector3> rowEnds = island.indices()
                .filter(i -> !island.has(i % grid.nx() - 1, i / grid.nx(), 0)
                        || !island.has(i % grid.nx() + 1, i / grid.nx(), 0))
                .mapToObj(grid::position)
                .toList();
        var longest = new Line(rowEnds.get(0), rowEnds.get(0));
        for (Vector3 from : rowEnds) {
            for (Vector3 to : rowEnds) {
                longest = from.distanceTo(to) > longest.lengthMm() ? new Line(from, to) : longest;
            }
        }
        Vector3 start = longest.from();
        Vector3 along = (longest.lengthMm() > 0 ? longest.to().minus(start) : grid.stepX()).unit();
        Vector3 across = grid.stepX().cross(grid.stepY()).unit().cross(along);
        double pixelMm = (grid.spacingMm(0) + grid.spacingMm(1)) / 2;
        // Pixels are put in strips across the long axis; the widest strip is the short axis.
        Map<Long, DoubleSummaryStatistics> strips = island.indices()
                .mapToObj(i -> grid.position(i).minus(start))
                .collect(Collectors.groupingBy(
                        offset -> Math.round(offset.dot(along) / pixelMm),
                        TreeMap::new,
                        Collectors.summarizingDouble(across::dot)));
        var widest = Collections.max(
                strips.entrySet(),
                Comparator.comparingDouble(
                        strip -> strip.getValue().getMax() - strip.getValue().getMin()));
        Vector3 crossing = start.plus(along.times(widest.getKey() * pixelMm));
        var shortest = new Line(
                crossing.plus(across.times(widest.getValue().getMin())),
                crossing.plus(across.times(widest.getValue().getMax())));
        return new Axes(slice, longest.extended(along, pixelMm), shortest.extended(across, pixelMm));
    }
}
