package org.biolattice.analysis.lesions;

import java.util.List;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.volume.Mask;

/** Knows the normal things that pass for lesions: skin, nipple, muscle, and the gland's brighter patches. */
final class Mimics {
    /** What a ball of 5 or 6 mm has above half of its peak. */
    private static final double LEAST_VOLUME_ML = 0.05;

    /** Blood in the breast's vessels sets the study's scale, and a lesion reaches at least this share of it. */
    private static final double LEAST_STRENGTH = 0.3;

    /** A mass that touches the skin still lies mostly below it. */
    private static final double MOST_SHARE_IN_SKIN = 0.5;

    /** A nipple is about this large, and lies within its own length of the breast's tip. */
    private static final double NIPPLE_MM = 10;

    private static final double LARGEST_NIPPLE_ML = 1.5;

    /** A tumour on the pectoral muscle comes at least this near the breast. */
    private static final double TOUCHING_MM = 3.1;

    /** What goes on behind the wall, by this share of its own volume, is the front of something in the chest. */
    private static final double MOST_SHARE_BEYOND = 0.15;

    /** A second cancer takes up contrast much as the first does. Far from the coil it is dim, but rises as steeply. */
    private static final double LEAST_SHARE_OF_INDEX_STRENGTH = 0.55;

    private static final double LEAST_SHARE_OF_INDEX_RISE = 0.8;

    /** A mass of 12 mm whose signal doubles is a finding, however bright another is. */
    private static final double LEAST_PLAIN_MASS_ML = 0.9;

    private static final double FAST_RISE = 1;

    private final Enhancement enhancement;

    Mimics(Enhancement enhancement) {
        this.enhancement = enhancement;
    }

    /** The parts that are none of these things. */
    List<Candidate> sift(List<Mask> parts) {
        return parts.stream()
                .filter(part -> part.volumeMl() >= LEAST_VOLUME_ML)
                .map(part -> new Candidate(part, enhancement.strength(part)))
                .filter(part ->
                        part.strength() >= LEAST_STRENGTH && !isSkinOrNipple(part.mask()) && !isChestWall(part.mask()))
                .toList();
    }

    /** Whether something is so much weaker than the index lesion that it is likelier gland. */
    boolean isOutshone(Candidate other, Candidate index) {
        if (other.strength() >= LEAST_SHARE_OF_INDEX_STRENGTH * index.strength()) {
            return false;
        }
        double rise = enhancement.rise(other.mask());
        return LesionKind.of(other.mask()) != LesionKind.MASS
                || (rise < LEAST_SHARE_OF_INDEX_RISE * enhancement.rise(index.mask())
                        && (rise < FAST_RISE || other.mask().volumeMl() < LEAST_PLAIN_MASS_ML));
    }

    private boolean isSkinOrNipple(Mask part) {
        return enhancement.shareIn(part, enhancement.skin) > MOST_SHARE_IN_SKIN
                || (part.volumeMl() < LARGEST_NIPPLE_ML
                        && enhancement.breasts.fromNippleMm(part.centroid()) < NIPPLE_MM);
    }

    /** Behind the breast, only a node counts, and a tumour that reaches back from the breast and ends within the wall. Muscle, with the heart's ghosts on it, rises a little and faintly. */
    private boolean isChestWall(Mask part) {
        if (enhancement.shareIn(part, enhancement.breast.or(enhancement.nodes)) >= 0.5) {
            return false;
        }
        Mask touched = part.trimmed(TOUCHING_MM).dilated(TOUCHING_MM);
        double half = enhancement.strength(part) * enhancement.strongest / 2;
        long beyond = enhancement
                .voxels(touched)
                .filter(i -> !enhancement.region.has(i) && enhancement.fine.at(i) > half)
                .count();
        return enhancement.shareIn(touched, enhancement.breast) == 0
                || enhancement.isFaint(part)
                || enhancement.rise(part) < BodyParts.HIGHEST_MUSCLE_RISE
                || beyond > MOST_SHARE_BEYOND * part.count();
    }
}
