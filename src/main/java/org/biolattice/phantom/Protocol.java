package org.biolattice.phantom;

import java.util.List;
import org.biolattice.volume.Plane;

/**
 * How a phantom is scanned.
 *
 * @param phases the pre-contrast phase and those after it
 * @param noise the standard deviation, as a share of gland's signal near the coil
 * @param motionMm the furthest that a breast moves from where it lay before contrast
 */
public record Protocol(
        Plane plane,
        double pixelMm,
        double sliceMm,
        int phases,
        boolean bothBreasts,
        boolean fatSuppressed,
        double noise,
        double motionMm) {
    /** Coarse enough to be made and sent in a few seconds. */
    public static final Protocol STANDARD = new Protocol(Plane.AXIAL, 1.2, 2, 4, true, true, 0.04, 1);

    static final int PHASE_SECONDS = 120;

    public Protocol {
        if (!(pixelMm >= 0.3 && pixelMm <= 5 && sliceMm >= 0.5 && sliceMm <= 10) || phases < 1 || phases > 100) {
            throw new IllegalArgumentException(
                    "a phantom needs pixels of 0.3 to 5 mm, slices of 0.5 to 10 mm and 1 to 100 phases");
        }
    }

    /** A draw from the range of clinical protocols. */
    public static Protocol varied(long seed) {
        var draws = new SeededRandom(seed, "protocol");
        Plane plane = draws.oneOf(List.of(Plane.AXIAL, Plane.AXIAL, Plane.AXIAL, Plane.SAGITTAL, Plane.CORONAL));
        return new Protocol(
                plane,
                draws.between(0.7, 1.3),
                draws.between(1, 2.5),
                draws.oneOf(List.of(3, 4, 5)),
                plane != Plane.SAGITTAL,
                draws.chance(0.75),
                draws.between(0.03, 0.1),
                draws.between(0, 2.5));
    }

    public Protocol withVoxels(double newPixelMm, double newSliceMm) {
        return new Protocol(plane, newPixelMm, newSliceMm, phases, bothBreasts, fatSuppressed, noise, motionMm);
    }

    public Protocol withPhases(int count) {
        return new Protocol(plane, pixelMm, sliceMm, count, bothBreasts, fatSuppressed, noise, motionMm);
    }

    public Protocol withMotion(double newMotionMm) {
        return new Protocol(plane, pixelMm, sliceMm, phases, bothBreasts, fatSuppressed, noise, newMotionMm);
    }
}
