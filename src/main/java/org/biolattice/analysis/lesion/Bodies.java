package org.biolattice.analysis.lesion;

import java.util.List;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;

/** Finds enhancement that is too thick to be a vessel or skin: masses from about 8 mm, rims, and diffuse disease. */
final class Bodies {
    /** A slow initial rise, below 50%, is what normal gland shows. */
    private static final double LEAST_RISE = 0.5;

    /** No vessel in a breast holds a ball of this radius. */
    private static final double BODY_RADIUS_MM = 3.7;

    /** Spicules and lobes hold a ball of this radius; skin and most vessels do not. */
    private static final double LOBE_RADIUS_MM = 1.7;

    /** Background enhancement is symmetric and seldom fast: the other breast shows at least this share of it. */
    private static final double BACKGROUND_SYMMETRY = 0.7;

    private static final double FASTEST_BACKGROUND_RISE = 1;

    private Bodies() {}

    static List<Mask> in(Enhancement enhancement) {
        // A rim is thin, so its centre is filled before thin things are removed.
        Mask lobes = enhancement.risingBy(LEAST_RISE).filled().opened(enhancement.atLeastAVoxel(LOBE_RADIUS_MM));
        Mask cores = lobes.opened(BODY_RADIUS_MM);
        // Only what lies near a core is kept, which cuts off the vessels that feed it.
        Mask near = cores.dilated(BODY_RADIUS_MM);
        return lobes.where(near::has).connectedTo(cores).components().stream()
                .filter(body -> !isBackground(body, enhancement))
                .toList();
    }

    private static boolean isBackground(Mask body, Enhancement enhancement) {
        Grid grid = enhancement.grid;
        double own = enhancement
                .voxels(body)
                .mapToDouble(enhancement.nearbyPeak::at)
                .average()
                .orElseThrow();
        double opposite = enhancement
                .voxels(body)
                .map(i -> enhancement
                        .breasts
                        .opposite(grid.position(i))
                        .map(grid::indexAt)
                        .orElse(-1))
                .mapToDouble(i -> enhancement.region.has(i) ? enhancement.nearbyPeak.at(i) : 0)
                .average()
                .orElseThrow();
        return opposite > BACKGROUND_SYMMETRY * own && enhancement.rise(body) < FASTEST_BACKGROUND_RISE;
    }
}
