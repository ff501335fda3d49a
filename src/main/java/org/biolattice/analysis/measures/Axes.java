package org.biolattice.analysis.measures;

import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

    /** All of a finding in a slice counts, with the gaps between its parts, as a radiologist measures multifocal and diffuse disease. */
    public static Axes of(Outline outline) {
        Grid grid = outline.mask().grid();
        return IntStream.range(0, grid.nz())
                .mapToObj(z ->
                        Map.entry(z, outline.mask().onto(grid.crop(grid.all().slices(z, z + 1)))))
                .filter(slice -> !slice.getValue().isEmpty())
                .map(slice -> measure(slice.getValue(), outline.block().z0() + slice.getKey()))
                .max(Comparator.comparingDouble(axes -> axes.longAxis.lengthMm()))
                .orElseThrow();
    }

    private static Axes measure(Mask section, int slice) {
        Grid grid = section.grid();
        List<Vector3> rowEnds = section
                .indices()
                .boxed()
                .collect(Collectors.groupingBy(i -> i / grid.nx(), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .flatMap(row -> Stream.of(row.get(0), row.get(row.size() - 1)))
                .map(grid::position)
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
        Map<Long, DoubleSummaryStatistics> strips = section.indices()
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
