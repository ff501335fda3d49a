package org.biolattice.volume.nifti;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;

/** Works out where a NIfTI image lies: by its sform, else by its qform, else by its voxel sizes alone. */
record NiftiSpace(NiftiFields fields, IntUnaryOperator size, Consumer<Check> checks) {

    private static final int LAST_CODE = 5;

    /** RAS and LPS differ by the signs of x and y, so this converts either way. */
    static Vector3 otherConvention(Vector3 vector) {
        return new Vector3(0 - vector.x(), 0 - vector.y(), vector.z());
    }

    Grid grid() {
        Vector3 spacing = Vector3.of(this::spacing);
        Optional<Grid> sform = usable(
                CheckKind.NIFTI_SFORM,
                fields.sformCode(),
                () -> inPatientSpace(fields.sformColumn(3), fields::sformColumn));
        Optional<Grid> qform = usable(CheckKind.NIFTI_QFORM, fields.qformCode(), () -> qform(spacing));
        if (sform.isPresent() && qform.isPresent() && apartMm(sform.get(), qform.get()) > spacing.length()) {
            checks.accept(
                    Check.warning(CheckKind.NIFTI_FORMS_DIFFER, "the qform and the sform place the image differently")
                            .fixedBy("the sform was used"));
        }
        return sform.or(() -> qform).orElseGet(() -> {
            checks.accept(Check.warning(
                            CheckKind.NIFTI_NO_ORIENTATION,
                            "the header has neither qform nor sform, so left and right are unknown")
                    .fixedBy("the first axis was taken to run leftward, as in Analyze"));
            Vector3 signed = new Vector3(-spacing.x(), spacing.y(), spacing.z());
            return inPatientSpace(
                    Vector3.of(axis -> -signed.get(axis) * (size.applyAsInt(axis) - 1) / 2),
                    axis -> Plane.AXIAL.axis(axis).times(signed.get(axis)));
        });
    }

    private double apartMm(Grid one, Grid other) {
        return one.bounds().centre().distanceTo(other.bounds().centre())
                + IntStream.range(0, 3)
                        .mapToDouble(axis -> one.step(axis).distanceTo(other.step(axis)) * (size.applyAsInt(axis) - 1))
                        .sum();
    }

    private Optional<Grid> usable(CheckKind kind, int code, Supplier<Grid> grid) {
        if (code == 0) {
            return Optional.empty();
        }
        String fault = "has the unknown code " + code;
        try {
            if (code > 0 && code <= LAST_CODE) {
                return Optional.of(grid.get());
            }
        } catch (IllegalArgumentException e) {
            fault = "is not a valid transform";
        }
        checks.accept(Check.warning(kind, kind.label().replace("nifti-", "the ") + " " + fault)
                .fixedBy("it was ignored"));
        return Optional.empty();
    }

    private double spacing(int axis) {
        double stated = fields.pixdim(axis + 1);
        double fixed = Math.abs(stated) > 1e-6 && Math.abs(stated) < 1e6 ? Math.abs(stated) : 1;
        if (fixed != stated && axis < fields.dim(0)) {
            checks.accept(Check.warning(CheckKind.NIFTI_PIXDIM, "voxel size " + (axis + 1) + " is " + stated)
                    .fixedBy("it was taken as " + Decimals.brief(fixed)));
        }
        return fixed;
    }

    private Grid qform(Vector3 spacing) {
        Vector3 bcd = fields.quaternion();
        if (!(bcd.length() < 1.001)) {
            throw new IllegalArgumentException("not a rotation");
        }
        // Rounding can push a half turn just past unit length.
        boolean halfTurn = 1 - bcd.dot(bcd) < 1e-7;
        Vector3 vector = halfTurn ? bcd.unit() : bcd;
        double scalar = halfTurn ? 0 : Math.sqrt(1 - bcd.dot(bcd));
        double handedness = fields.pixdim(0) < 0 ? -1 : 1;
        return inPatientSpace(fields.qformOffset(), axis -> {
            Vector3 unit = Plane.AXIAL.axis(axis);
            Vector3 twist = vector.cross(unit).times(2);
            return unit.plus(twist.times(scalar))
                    .plus(vector.cross(twist))
                    .times(spacing.get(axis) * (axis == 2 ? handedness : 1));
        });
    }

    private Grid inPatientSpace(Vector3 origin, IntFunction<Vector3> step) {
        double toMillimetres =
                switch (fields.units() & 0x07) {
                    case 1 -> 1000;
                    case 3 -> 0.001;
                    default -> 1;
                };
        Grid grid = Grid.of(
                size,
                otherConvention(origin).times(toMillimetres),
                axis -> otherConvention(step.apply(axis)).times(toMillimetres));
        if (!(grid.origin().length() + grid.spacingMm(0) + grid.spacingMm(1) + grid.spacingMm(2) < 1e12)) {
            throw new IllegalArgumentException("not finite");
        }
        return grid;
    }
}
