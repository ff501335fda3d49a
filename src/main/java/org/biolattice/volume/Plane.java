package org.biolattice.volume;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.biolattice.text.Labelled;

/** The anatomical plane of a slice, with the directions in which radiologists expect to see it. */
public enum Plane implements Labelled {
    SAGITTAL(new Vector3(0, 1, 0), new Vector3(0, 0, -1)),
    CORONAL(new Vector3(1, 0, 0), new Vector3(0, 0, -1)),
    AXIAL(new Vector3(1, 0, 0), new Vector3(0, 1, 0));

    // Vector3 is a record of doubles, which the checker cannot see to be immutable.
    @SuppressWarnings("ImmutableEnumChecker")
    private final List<Vector3> axes;

    Plane(Vector3 rightward, Vector3 downward) {
        this.axes = List.of(rightward, downward, rightward.cross(downward));
    }

    /** The plane nearest to the grid's slices. */
    public static Plane of(Grid grid) {
        return values()[grid.stepX().cross(grid.stepY()).mainAxis()];
    }

    /** The unit vector along a row (0), down a column (1), or through the slices (2). */
    public Vector3 axis(int index) {
        return axes.get(index);
    }

    /** A grid in this plane that fills the box. */
    public Grid gridOver(PatientBox box, double pixelMm, double sliceMm) {
        IntToDoubleFunction spacing = axis -> axis == 2 ? sliceMm : pixelMm;
        Vector3 sides = box.max().minus(box.min());
        Grid atCentre = Grid.of(
                axis -> (int) Math.max(1, Math.round(Math.abs(sides.dot(axis(axis))) / spacing.applyAsDouble(axis))),
                box.centre(),
                axis -> axis(axis).times(spacing.applyAsDouble(axis)));
        return Grid.of(
                atCentre::size,
                atCentre.position((1 - atCentre.nx()) / 2.0, (1 - atCentre.ny()) / 2.0, (1 - atCentre.nz()) / 2.0),
                atCentre::step);
    }
}
