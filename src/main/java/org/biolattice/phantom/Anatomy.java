package org.biolattice.phantom;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;

/** One synthetic woman, prone, with the skin over her sternum at the origin. */
final class Anatomy {
    static final double SKIN_MM = 1.8;
    static final double NIPPLE_RADIUS_MM = 4.5;

    private static final int VESSELS_PER_BREAST = 9;
    private static final double VESSEL_STEP_MM = 2.5;

    /** A short straight piece of a vessel. */
    record Segment(Vector3 from, Vector3 to, double radiusMm) {
        double depthMm(Vector3 point) {
            Vector3 along = to.minus(from);
            double share = Math.max(0, Math.min(1, point.minus(from).dot(along) / along.dot(along)));
            return radiusMm - point.distanceTo(from.plus(along.times(share)));
        }
    }

    final Texture texture;
    final Ellipsoid torso;
    final Ellipsoid heart;
    final Ellipsoid liver;
    final Ellipsoid aorta;
    final double fatMm;
    final double muscleMm;
    final double glandEnhancement;
    final List<Segment> vessels = new ArrayList<>();

    private final Ellipsoid rightBreast;
    private final Ellipsoid leftBreast;
    private final double density;
    private final boolean slim;

    Anatomy(long seed, Set<Trait> traits) {
        slim = traits.contains(Trait.SLIM);
        boolean dense = traits.contains(Trait.DENSE);
        var draws = new SeededRandom(seed, "anatomy");
        texture = new Texture(draws);
        double halfDepth = draws.between(95, 115);
        torso = new Ellipsoid(
                new Vector3(0, halfDepth, 0),
                new Vector3(slim ? draws.between(135, 160) : draws.between(165, 200), halfDepth, 2000));
        fatMm = slim ? draws.between(2, 5) : draws.between(5, 16);
        muscleMm = slim ? draws.between(5, 8) : draws.between(8, 15);
        double wallMm = fatMm + muscleMm;
        heart = new Ellipsoid(
                new Vector3(draws.between(10, 30), wallMm + (slim ? 34 : 40), draws.between(-15, 10)),
                new Vector3(58, 42, 46));
        liver = new Ellipsoid(new Vector3(-65, wallMm + 62, draws.between(-105, -75)), new Vector3(85, 70, 65));
        aorta = new Ellipsoid(new Vector3(18, wallMm + 108, 0), new Vector3(11, 11, 2000));
        density = dense ? draws.between(0.2, 0.6) : draws.between(-0.45, 0.35);
        glandEnhancement = dense ? draws.between(0.5, 1) : draws.scaleBetween(0.1, 0.7);
        double offset = draws.between(78, 92) * (slim ? 0.85 : 1);
        var radii = new Vector3(
                draws.between(52, 68), slim ? draws.between(45, 70) : draws.between(65, 120), draws.between(54, 68));
        rightBreast =
                new Ellipsoid(new Vector3(-offset, 22, draws.between(-4, 4)), radii.times(draws.between(0.95, 1.05)));
        leftBreast = new Ellipsoid(new Vector3(offset, 22, draws.between(-4, 4)), radii);
        for (int i = 0; i < 2 * VESSELS_PER_BREAST; i++) {
            growVessel(i % 2 == 0 ? Side.RIGHT : Side.LEFT, draws);
        }
    }

    Ellipsoid breast(Side side) {
        return side == Side.LEFT ? leftBreast : rightBreast;
    }

    Vector3 nipple(Side side) {
        return breast(side).surfaceToward(new Vector3(0, -1, 0));
    }

    /** How far a point is from both the skin and the chest muscle; negative outside the breast. */
    double clearanceMm(Side side, Vector3 point) {
        return Math.min(breast(side).depthMm(point) - SKIN_MM, fatMm - torso.depthMm(point));
    }

    /** The depth in the heart's blood. In a slim chest the heart is near the coil, which shows its walls and chambers. */
    double bloodDepthMm(Vector3 point, double heartMm) {
        return slim && heartMm > -5 ? Math.min(heartMm - 5, 30 * Math.abs(texture.at(point, 38)) - 3) : heartMm;
    }

    /** The share of gland at a point this deep in a breast; the rest is fat. */
    double gland(Vector3 point, double clearanceMm) {
        double field = 0.65 * texture.at(point, 13)
                + 0.35 * texture.at(point, 4)
                + density
                - Math.max(0, 12 - clearanceMm) / 12;
        return Math.max(0, Math.min(1, 0.5 + 5 * field));
    }

    /** A random point of the breast with at least this clearance, or else as deep a one as was met. */
    Vector3 pointIn(Side side, double clearanceMm, SeededRandom draws) {
        Vector3 best = nipple(side);
        for (int attempt = 0; attempt < 5000 && clearanceMm(side, best) < clearanceMm; attempt++) {
            Vector3 point = draws.inside(breast(side).bounds());
            best = clearanceMm(side, point) > clearanceMm(side, best) ? point : best;
        }
        return best;
    }

    /** Wanders toward the nipple, tapering. */
    private void growVessel(Side side, SeededRandom draws) {
        Vector3 at = pointIn(side, 2, draws);
        Vector3 heading = draws.direction();
        double radiusMm = draws.between(0.7, 1.7);
        for (int step = 0; step < 45 && radiusMm > 0.4 && clearanceMm(side, at) > 1; step++, radiusMm *= 0.99) {
            heading = heading.plus(draws.direction().times(0.3))
                    .plus(nipple(side).minus(at).unit().times(0.08))
                    .unit();
            Vector3 next = at.plus(heading.times(VESSEL_STEP_MM));
            vessels.add(new Segment(at, next, radiusMm));
            at = next;
        }
    }
}
