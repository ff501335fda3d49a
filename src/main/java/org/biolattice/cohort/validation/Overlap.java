package org.biolattice.cohort.validation;

import org.biolattice.volume.Distances;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/**
 * How well two outlines agree.
 *
 * @param surfaceDistance95Mm the 95th percentile of the distance from one surface to the other, whichever way is greater
 */
record Overlap(double dice, double surfaceDistance95Mm) {
    /** The masks share a grid, and neither is empty. */
    static Overlap of(Mask first, Mask second) {
        Grid around = first.grid().crop(first.or(second).block().widened(axis -> 1));
        Mask one = first.onto(around);
        Mask other = second.onto(around);
        return new Overlap(
                2.0 * one.where(other::has).count() / (one.count() + other.count()),
                Math.max(distance95(one, other), distance95(other, one)));
    }

    private static double distance95(Mask from, Mask to) {
        Volume distances = Distances.to(to.surface());
        return Sample.of(from.surface().indices().mapToDouble(distances::at)).percentile(95);
    }
}
