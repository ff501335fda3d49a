package org.biolattice.analysis.lesions;

import java.util.Comparator;
import org.biolattice.volume.Mask;

/**
 * Enhancement that may be a lesion, as the finder sees it.
 *
 * @param mask the finder's rough outline on a block of the working grid, or a network's voxels on a block of the scan's
 * @param strength its enhancement, as a share of the strongest in the breasts
 */
public record Candidate(Mask mask, double strength) {
    static final Comparator<Candidate> BEST_FIRST =
            Comparator.comparingDouble(Candidate::rank).reversed();

    /** Diameter times strength: the index lesion is the largest, unless it is much weaker than another. */
    double rank() {
        return strength * Math.cbrt(mask.volumeMl());
    }

    /** Of a ball of the same volume. */
    double diameterMm() {
        return Math.cbrt(6000 / Math.PI * mask.volumeMl());
    }
}
