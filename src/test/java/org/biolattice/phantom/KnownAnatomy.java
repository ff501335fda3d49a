package org.biolattice.phantom;

import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.volume.Distances;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** What a phantom's own geometry says of a mass's place and of her background enhancement. */
public record KnownAnatomy(Phantom phantom) {
    public double clockHour(Mass mass) {
        Vector3 offset = fromNipple(mass);
        return (Math.toDegrees(Math.atan2(offset.x(), offset.z())) / 30 + 12) % 12;
    }

    /** Counted, since a rough margin does not shrink in proportion with the rest. */
    public double massesMl() {
        return phantom.masses().stream()
                .mapToDouble(mass -> {
                    Grid fine = Plane.AXIAL.gridOver(mass.reach(), 0.5, 0.5);
                    return Mask.of(fine, i -> phantom.isIn(mass, fine.position(i)))
                            .volumeMl();
                })
                .sum();
    }

    public Vector3 fromNipple(Mass mass) {
        return mass.shape().centre().minus(phantom.anatomy().nipple(mass.side()));
    }

    public double nippleMm(Mass mass) {
        return least(mass, phantom.anatomy().nipple(mass.side())::distanceTo);
    }

    /** An ellipsoid's own depth is exact only near its surface, so the skin is sampled. */
    public double skinMm(Mass mass) {
        Anatomy anatomy = phantom.anatomy();
        Grid probe = Plane.AXIAL.gridOver(mass.reach().widened(70), 1.5, 1.5);
        Volume toAir = Distances.to(Mask.of(
                probe,
                i -> anatomy.torso.depthMm(probe.position(i)) < 0
                        && Stream.of(Side.values())
                                .allMatch(side -> anatomy.breast(side).depthMm(probe.position(i)) < 0)));
        return least(mass, point -> toAir.at(probe.indexAt(point)) - 0.5);
    }

    public double chestWallMm(Mass mass) {
        Grid probe = Plane.AXIAL.gridOver(mass.reach().widened(110), 2, 2);
        Volume toMuscle = Distances.to(
                Mask.of(probe, i -> phantom.anatomy().torso.depthMm(probe.position(i)) > phantom.anatomy().fatMm));
        return least(mass, point -> toMuscle.at(probe.indexAt(point)) - 0.5);
    }

    /** The mean rise of the gland, at the first post-contrast phase or the second, whichever is nearer 150 s and not the last. */
    public double bpePercent() {
        double seconds = (phantom.protocol().phases() > 3 ? 1.5 : 0.5) * Protocol.PHASE_SECONDS;
        return 100 * phantom.anatomy().glandEnhancement * Uptake.GRADUAL.at(seconds);
    }

    private double least(Mass mass, ToDoubleFunction<Vector3> distance) {
        Grid probe = Plane.AXIAL.gridOver(mass.reach(), 1, 1);
        return IntStream.range(0, probe.voxelCount())
                .mapToObj(probe::position)
                .filter(point -> mass.depthMm(point, phantom.anatomy().texture) > 0)
                .mapToDouble(distance)
                .min()
                .orElseThrow();
    }
}
