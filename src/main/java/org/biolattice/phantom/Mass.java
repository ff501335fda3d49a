package org.biolattice.phantom;

import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;

/**
 * A lesion placed in a phantom.
 *
 * @param roughness how far the margin wanders, as a share of the radius
 * @param enhancement the rise at two minutes, as a share of the signal before contrast
 * @param rim whether the centre is necrotic, so that mainly the edge enhances
 * @param clumped whether only clumps within the shape enhance, which is non-mass enhancement
 */
public record Mass(
        Side side, Ellipsoid shape, double roughness, double enhancement, Uptake uptake, boolean rim, boolean clumped) {
    Mass(Side side, Ellipsoid shape, double roughness, double enhancement, Uptake uptake, boolean rim) {
        this(side, shape, roughness, enhancement, uptake, rim, false);
    }

    public double meanRadiusMm() {
        return Math.cbrt(
                shape.radiiMm().x() * shape.radiiMm().y() * shape.radiiMm().z());
    }

    /** The rougher, the more cellular. */
    public double adcUm2PerS() {
        return 1300 - 600 * roughness;
    }

    Mass scaled(double factor) {
        var scaled = new Ellipsoid(shape.centre(), shape.radiiMm().times(factor));
        return new Mass(side, scaled, roughness, enhancement, uptake, rim, clumped);
    }

    /** Holds the whole mass, however rough. */
    PatientBox reach() {
        return shape.bounds().widened(roughness * meanRadiusMm());
    }

    double depthMm(Vector3 point, Texture texture) {
        double radius = meanRadiusMm();
        return shape.depthMm(point)
                + roughness * radius * (0.7 * texture.at(point, radius * 0.8) + 0.3 * texture.at(point, 2.5));
    }

    /** The depth in the tissue that enhances: the mass, or the nearest clump of it. */
    double enhancingDepthMm(Vector3 point, Texture texture) {
        double depthMm = depthMm(point, texture);
        return clumped ? Math.min(depthMm, 4 * texture.at(point, 3.2)) : depthMm;
    }

    double enhancementAt(Vector3 point, double depthMm, Texture texture) {
        double necrosis = rim ? Math.max(0, Math.min(1, (depthMm - Math.max(3, 0.3 * meanRadiusMm())) / 2)) : 0;
        return enhancement * (1 + 0.3 * texture.at(point, 4)) * (1 - 0.85 * necrosis);
    }
}
