package org.biolattice.phantom;

import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;

/**
 * The signal of each tissue in one kind of image, in arbitrary units, before any contrast agent.
 *
 * @param edgeMm over which borders are blurred
 * @param shiftMm by which the image is displaced, as an echo-planar one is
 */
record Weighting(
        double gland,
        double skin,
        double muscle,
        double fat,
        ToDoubleFunction<Mass> mass,
        Grid grid,
        double edgeMm,
        Vector3 shiftMm,
        int noiseKey) {

    static final double T1_GLAND = 260;

    private static final double MAX_SHIFT_MM = 4;
    private static final double SLICE_MM = 4;

    /** A gradient echo. */
    static Weighting t1(Phantom phantom, int phase) {
        return new Weighting(
                T1_GLAND,
                290,
                240,
                phantom.protocol().fatSuppressed() ? 95 : 800,
                mass -> 0.95 * T1_GLAND,
                phantom.grid(),
                edgeMm(phantom, 0, 0),
                Vector3.ZERO,
                phase);
    }

    /** With fat suppressed. */
    static Weighting t2(Phantom phantom) {
        return new Weighting(
                330, 200, 110, 60, mass -> 400, coarse(phantom, 1.5), edgeMm(phantom, 1.5, SLICE_MM), Vector3.ZERO, -1);
    }

    /** With fat suppressed, and shifted from front to back by up to 4 mm. */
    static Weighting diffusion(Phantom phantom, int bValue) {
        DoubleUnaryOperator left = adc -> Math.exp(-1e-6 * bValue * adc);
        var shift = new Vector3(
                0, new SeededRandom(phantom.seed(), "echo-planar shift").between(-MAX_SHIFT_MM, MAX_SHIFT_MM), 0);
        return new Weighting(
                700 * left.applyAsDouble(1700),
                300 * left.applyAsDouble(1200),
                250 * left.applyAsDouble(1400),
                30 * left.applyAsDouble(100),
                mass -> 900 * left.applyAsDouble(mass.adcUm2PerS()),
                coarse(phantom, 2),
                edgeMm(phantom, 2, SLICE_MM),
                shift,
                -2 - bValue);
    }

    private static Grid coarse(Phantom phantom, double pixelMm) {
        Protocol protocol = phantom.protocol();
        return protocol.plane()
                .gridOver(
                        phantom.grid().bounds(),
                        Math.max(pixelMm, protocol.pixelMm()),
                        Math.max(SLICE_MM, protocol.sliceMm()));
    }

    private static double edgeMm(Phantom phantom, double leastPixelMm, double leastSliceMm) {
        return (2 * Math.max(leastPixelMm, phantom.protocol().pixelMm())
                        + Math.max(leastSliceMm, phantom.protocol().sliceMm()))
                / 3
                * 1.3;
    }
}
