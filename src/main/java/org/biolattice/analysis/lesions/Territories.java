package org.biolattice.analysis.lesions;

import java.util.List;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;

/**
 * Finds the stretches of breast that disease has taken: masses from about 8 mm, rims, and non-mass enhancement. All of
 * these fill space, as one lump or as clumps and strands. A vessel is a line and a capsule a sheet, and neither does.
 */
final class Territories {
    /** No vessel in a breast holds a ball of this radius. */
    private static final double MASS_RADIUS_MM = 3.7;

    /** Speckle has no shape to vouch for it, so it must stand further above the noise than a mass. */
    private static final double DIFFUSE_NOISE_DEVIATIONS = 7;

    /** Over this scale a sheet of 3 mm fills a quarter of the space, and clumped disease more than the share below. */
    private static final double WIDE_MM = 5;

    private static final double LEAST_WIDE_DENSITY = 0.27;

    /** Over this scale a vessel of 3 mm fills an eighth of the space, and the edge of a mass a third. */
    private static final double NARROW_MM = 3;

    private static final double LEAST_NARROW_DENSITY = 0.2;

    /** A lesion's fringe reaches this far from its core. Beyond, it would be following a vessel. */
    private static final double MASS_FRINGE_MM = 3.7;

    private static final double DIFFUSE_FRINGE_MM = 9;

    /** A larger cavity is an implant or a seroma, and not a necrotic centre. */
    private static final double LARGEST_CAVITY_ML = 60;

    private Territories() {}

    /** Each on a block of the enhancement's grid. */
    static List<Mask> in(Mask suspicious, Enhancement enhancement) {
        double least = DIFFUSE_NOISE_DEVIATIONS * enhancement.noise;
        Mask inner = suspicious.minus(enhancement.skin).where(i -> enhancement.fine.at(i) > least);
        Volume narrow = Filters.gaussian(inner.indicator(), NARROW_MM);
        Volume wide = Filters.gaussian(narrow, Math.sqrt(WIDE_MM * WIDE_MM - NARROW_MM * NARROW_MM));
        Mask solid = withNecrosis(suspicious);
        Mask masses = solid.opened(MASS_RADIUS_MM);
        Mask diffuse = enhancement.region.where(i -> wide.at(i) > LEAST_WIDE_DENSITY);
        Mask lobes = solid.opened(enhancement.lobeRadiusMm());
        Mask dense = enhancement.region.where(i -> narrow.at(i) > LEAST_NARROW_DENSITY);
        Mask territory = masses.dilated(MASS_FRINGE_MM)
                .and(lobes)
                .or(diffuse.dilated(DIFFUSE_FRINGE_MM).and(dense))
                .connectedTo(masses.or(diffuse));
        return territory.components().stream()
                .map(part -> part.and(solid.onto(part.grid())))
                .filter(part -> !part.isEmpty())
                .toList();
    }

    /** The voxels that lie where enough of the space is filled, which leaves out vessels and capsules. */
    static Mask fillingSpace(Mask voxels) {
        Volume density = Filters.gaussian(voxels.indicator(), WIDE_MM);
        return voxels.where(i -> density.at(i) > LEAST_WIDE_DENSITY);
    }

    /** A rim is thin, so its centre is filled before thin things are removed. */
    private static Mask withNecrosis(Mask suspicious) {
        List<Mask> cavities = suspicious.filled().minus(suspicious).components();
        return suspicious.or(Mask.union(
                suspicious.grid(),
                cavities.stream()
                        .filter(cavity -> cavity.volumeMl() <= LARGEST_CAVITY_ML)
                        .toList()));
    }
}
