package org.biolattice.phantom;

import java.util.List;
import java.util.function.Predicate;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** What one simulated scanner adds to each phase of a {@link VariedScan}. */
final class ScannerFaults {
    private final Grid grid;
    private final SeededRandom draws;
    private final Volume heart;
    private final Volume noise;
    private final double averaging;
    private final double halo;
    private final double haloMm;
    private final double ghosts;
    private final Vector3 phaseDirection;
    private final double motionMm;

    ScannerFaults(Grid grid, Predicate<Vector3> isInHeart, SeededRandom draws) {
        this.grid = grid;
        this.draws = draws;
        double deviation = draws.scaleBetween(0.015, 0.2);
        averaging = Math.min(1, draws.scaleBetween(0.2, 2) / grid.spacingMm(0));
        halo = draws.chance(0.35) ? 0 : draws.between(0, 0.3);
        haloMm = draws.scaleBetween(3, 18);
        ghosts = draws.chance(0.4) ? 0 : draws.between(0, 0.1);
        phaseDirection = Plane.AXIAL.axis(draws.oneOf(List.of(0, 0, 1, 2)));
        motionMm = draws.chance(0.5) ? 0 : draws.between(0, 1.2);
        // Parallel imaging and the correction of shading both amplify the noise far from the coil.
        double amplification = draws.chance(0.5) ? 0 : draws.between(0, 2.5);
        Fields.Field uneven = Fields.of(draws.between(40, 120), draws);
        double blankedFromMm = draws.chance(0.25) ? draws.between(175, 240) : 999;
        double mottle = draws.between(0, 0.7);
        // Breathing and the heartbeat smear a band of ghosts across the image, level with the chest.
        double band = draws.chance(0.5) ? 0 : draws.between(0, 1.6);
        double bandFromMm = draws.between(-15, 40);
        Fields.Field ripples = Fields.of(draws.between(4, 14), draws);
        noise = Volume.of(grid, i -> {
            Vector3 p = grid.position(i);
            double level = uneven.at(p);
            double smear = band == 0 || p.y() < bandFromMm
                    ? 0
                    : band
                            * Mixture.clamped((p.y() - bandFromMm) / 10)
                            * (1 + 1.2 * ripples.at(p))
                            / (1 + Math.pow((p.y() - bandFromMm) / 70, 2));
            return p.length() > blankedFromMm
                    ? 0
                    : deviation
                            * (1 + mottle * level + smear + amplification * Mixture.clamped(0.3 + p.y() / 160 + level));
        });
        heart = Volume.of(grid, i -> ghosts > 0 && isInHeart.test(grid.position(i)) ? 1 : 0.25);
    }

    Volume measured(Volume ideal, boolean mayMove) {
        double gain = draws.between(0.96, 1.04);
        double glare = draws.between(0.93, 1.07) * (mayMove ? 1 : draws.between(1, 1.2));
        Volume glow = halo > 0 ? Filters.gaussian(ideal, haloMm) : ideal;
        Vector3 shift = grid.inVoxels(draws.direction().times(mayMove ? motionMm : 0));
        Vector3 ghost = grid.inVoxels(phaseDirection.times(draws.between(-120, 120)));
        long seed = (long) draws.between(0, 1e15);
        return Volume.of(grid, i -> {
            int x = grid.coordinate(i, 0);
            int y = grid.coordinate(i, 1);
            int z = grid.coordinate(i, 2);
            double signal = gain * ideal.sample(x + shift.x(), y + shift.y(), z + shift.z());
            signal += halo * Math.max(0, glow.at(i) - signal);
            if (ghosts > 0) {
                int source = grid.index(
                        Math.floorMod(x + (int) ghost.x(), grid.nx()),
                        Math.floorMod(y + (int) ghost.y(), grid.ny()),
                        Math.floorMod(z + (int) ghost.z(), grid.nz()));
                signal += ghosts * heart.at(source) * ideal.at(source);
            }
            // Averaging magnitudes lowers the noise's spread, but not its floor.
            double floor = 1.25 * glare * noise.at(i);
            double spread = averaging
                    * noise.at(i)
                    * PhaseRenderer.nearlyNormal((int) SeededRandom.mix(seed + i * 0x9E3779B97F4A7C15L));
            return floor == 0 ? 0 : Math.abs(Math.sqrt(signal * signal + floor * floor) + spread);
        });
    }
}
