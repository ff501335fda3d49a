package org.biolattice.analysis.lesions;

import java.util.Comparator;
import java.util.Map;
import org.biolattice.volume.Mask;

/**
 * Enhancement that may be a lesion.
 *
 * @param mask a rough outline on a block of the working grid, or an imported segmenter's voxels on a block of the scan's
 * @param strength its enhancement, as a share of the strongest in the breasts
 * @param cues none for an imported segmenter's
 */
public record Candidate(Mask mask, double strength, Map<Cue, Double> cues) {
    static final Comparator<Candidate> BEST_FIRST =
            Comparator.comparingDouble(Candidate::rank).reversed();

    Candidate(Mask mask, double strength) {
        this(mask, strength, Map.of());
    }

    /** Diameter times strength: the index lesion is the largest, unless it is much weaker than another. */
    public double rank() {
        return strength * Math.cbrt(mask.volumeMl());
    }

    /** Of a ball of the same volume. */
    double diameterMm() {
        return Math.cbrt(6000 / Math.PI * mask.volumeMl());
    }
}
