package org.biolattice.volume;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A box along the patient's axes, in millimetres. */
public record PatientBox(Vector3 min, Vector3 max) {
    public PatientBox {
        if (!(min.x() <= max.x() && min.y() <= max.y() && min.z() <= max.z())
                || !Double.isFinite(max.distanceTo(min))) {
            throw new IllegalArgumentException("a box needs finite corners, the lower first");
        }
    }

    /** The smallest box that holds the points. */
    public static PatientBox around(Collection<Vector3> points) {
        return new PatientBox(
                Vector3.of(axis ->
                        points.stream().mapToDouble(p -> p.get(axis)).min().orElseThrow()),
                Vector3.of(axis ->
                        points.stream().mapToDouble(p -> p.get(axis)).max().orElseThrow()));
    }

    public boolean contains(Vector3 point) {
        return point.x() >= min.x()
                && point.x() <= max.x()
                && point.y() >= min.y()
                && point.y() <= max.y()
                && point.z() >= min.z()
                && point.z() <= max.z();
    }

    public Vector3 centre() {
        return min.plus(max).times(0.5);
    }

    public PatientBox widened(double marginMm) {
        var margin = new Vector3(marginMm, marginMm, marginMm);
        return new PatientBox(min.minus(margin), max.plus(margin));
    }

    /** The share of the smaller box that lies in the other. */
    public double overlap(PatientBox other) {
        Vector3 shared = Vector3.of(
                a -> Math.max(0, Math.min(max.get(a), other.max.get(a)) - Math.max(min.get(a), other.min.get(a))));
        return product(shared) / Math.min(product(max.minus(min)), product(other.max.minus(other.min)));
    }

    public List<Vector3> corners() {
        return IntStream.range(0, 8)
                .mapToObj(corner -> Vector3.of(axis -> (((corner >> axis) & 1) == 0 ? min : max).get(axis)))
                .toList();
    }

    private static double product(Vector3 sides) {
        return sides.x() * sides.y() * sides.z();
    }

    public PatientBox shifted(Vector3 shiftMm) {
        return new PatientBox(min.plus(shiftMm), max.plus(shiftMm));
    }

    /** The voxels of a scan whose centres lie in it; empty if it has none. */
    public Optional<Mask> voxelsOf(Grid scan) {
        return Optional.of(scan.voxelsIn(this))
                .filter(block -> !block.isEmpty())
                .map(scan::crop)
                .map(grid -> Mask.of(grid, i -> contains(grid.position(i))));
    }
}
