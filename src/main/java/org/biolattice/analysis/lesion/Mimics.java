package org.biolattice.analysis.lesion;

import java.util.List;
import org.biolattice.analysis.breast.Breasts;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;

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

    /** Further behind the chest's skin than this, a lump is a piece of an organ that noise has parted from the rest. */
    private static final double DEEPEST_NODE_MM = 35;

    /** A node lies clear of the chest's cavity. What the wall cuts off goes on behind it. */
    private static final double LEAST_SHARE_CLEAR = 0.85;

    /** After contrast, a node outshines the muscle and suppressed fat within this distance by this factor. */
    private static final double SURROUNDINGS_MM = 6;

    private static final double LEAST_NODE_CONTRAST = 1.3;

    /** A second cancer takes up contrast much as the first does. Far from the coil it is dim, but rises as steeply. */
    private static final double LEAST_SHARE_OF_INDEX_STRENGTH = 0.55;

    private static final double LEAST_SHARE_OF_INDEX_RISE = 0.8;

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
        return other.strength() < LEAST_SHARE_OF_INDEX_STRENGTH * index.strength()
                && (LesionKind.of(other.mask()) != LesionKind.MASS
                        || enhancement.rise(other.mask()) < LEAST_SHARE_OF_INDEX_RISE * enhancement.rise(index.mask()));
    }

    private boolean isSkinOrNipple(Mask part) {
        return enhancement.shareIn(part, enhancement.skin) > MOST_SHARE_IN_SKIN
                || (part.volumeMl() < LARGEST_NIPPLE_ML
                        && enhancement.breasts.fromNippleMm(part.centroid()) < NIPPLE_MM);
    }

    /** Behind the breast, only a node of the axilla counts: a lump that stands out from the fat around it. */
    private boolean isChestWall(Mask part) {
        Breasts breasts = enhancement.breasts;
        if (enhancement.shareIn(part, enhancement.breast) < 0.5
                && breasts.behindChestMm(Math.max(0, breasts.grid().indexAt(part.centroid()))) > DEEPEST_NODE_MM) {
            return true;
        }
        Mask padded = part.trimmed(SURROUNDINGS_MM);
        Mask touched = padded.dilated(TOUCHING_MM);
        if (enhancement.shareIn(touched, enhancement.breast) > 0) {
            return false;
        }
        double around = Sample.of(enhancement
                        .voxels(padded.dilated(SURROUNDINGS_MM).minus(touched))
                        .mapToDouble(enhancement::post))
                .percentile(75);
        double own = Sample.of(enhancement.voxels(part).mapToDouble(enhancement::post))
                .median();
        return LesionKind.of(part) != LesionKind.MASS
                || enhancement.shareIn(touched, enhancement.region) < LEAST_SHARE_CLEAR
                || (enhancement.fatSuppressed && own < LEAST_NODE_CONTRAST * around);
    }
}
