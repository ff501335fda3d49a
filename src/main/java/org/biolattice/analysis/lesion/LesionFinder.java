package org.biolattice.analysis.lesion;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.biolattice.analysis.breast.Breasts;
import org.biolattice.analysis.breast.RunAligner;
import org.biolattice.volume.Mask;

/**
 * Finds and ranks enhancing lesions on the coarse working grid: {@link Bodies} by their bulk, {@link Foci} by their
 * shape.
 */
public final class LesionFinder {
    public static final int MOST_FINDINGS = 5;

    /** A ball of 5 mm. */
    private static final double LEAST_VOLUME_ML = 0.065;

    /** Blood in the breast's vessels sets the study's scale, and a lesion reaches at least this share of it. */
    private static final double LEAST_STRENGTH = 0.3;

    /** Skin is 2 mm thick, and blur doubles that. A mass that touches the skin still lies deeper on average. */
    private static final double SKIN_MM = 4;

    /** A nipple is about this large, and lies within its own length of the breast's tip. */
    private static final double NIPPLE_MM = 10;

    private static final double LARGEST_NIPPLE_ML = 1.5;

    /** Parts closer than this are one lesion, as in diffuse disease. */
    private static final double MERGE_MM = 4.6;

    /**
     * A lesion as the finder sees it.
     *
     * @param mask a rough outline
     * @param strength its enhancement, as a share of the strongest in the breasts
     */
    public record Finding(Mask mask, double strength) {
        /** Diameter times strength: the index lesion is the largest, unless it is much weaker than another. */
        public double rank() {
            return strength * Math.cbrt(mask.volumeMl());
        }
    }

    private LesionFinder() {}

    /** The index lesion first. */
    public static List<Finding> find(RunAligner.Aligned aligned, Mask searchRegion) {
        if (searchRegion.isEmpty()) {
            return List.of();
        }
        var enhancement = new Enhancement(aligned, searchRegion);
        Comparator<Finding> bestFirst =
                Comparator.comparingDouble(Finding::rank).reversed();
        List<Finding> parts = Stream.<Function<Enhancement, List<Mask>>>of(Bodies::in, Foci::in)
                .parallel()
                .flatMap(search -> search.apply(enhancement).stream())
                .map(mask -> new Finding(mask, enhancement.strength(mask)))
                .filter(part -> part.mask().volumeMl() >= LEAST_VOLUME_ML
                        && part.strength() >= LEAST_STRENGTH
                        && !isSkinOrNipple(part.mask(), enhancement))
                .sorted(bestFirst)
                .toList();
        return merged(parts, enhancement).stream().sorted(bestFirst).toList();
    }

    private static boolean isSkinOrNipple(Mask part, Enhancement enhancement) {
        Breasts breasts = enhancement.breasts;
        double depthMm = enhancement
                .voxels(part)
                .mapToDouble(i -> breasts.belowSkinMm(enhancement.onBreasts(i), 2 * SKIN_MM))
                .average()
                .orElse(0);
        return depthMm < SKIN_MM
                || (part.volumeMl() < LARGEST_NIPPLE_ML && breasts.fromNippleMm(part.centroid()) < NIPPLE_MM);
    }

    /** Each lesion takes in the lower-ranked parts that nearly touch it. */
    private static List<Finding> merged(List<Finding> ranked, Enhancement enhancement) {
        List<Finding> left = new ArrayList<>(ranked);
        List<Finding> lesions = new ArrayList<>();
        while (!left.isEmpty() && lesions.size() < MOST_FINDINGS) {
            Finding first = left.remove(0);
            Mask lesion = first.mask().onto(enhancement.grid);
            List<Finding> touching;
            do {
                Mask near = lesion.dilated(MERGE_MM);
                touching = left.stream()
                        .filter(other -> enhancement.voxels(other.mask()).anyMatch(near::has))
                        .toList();
                left.removeAll(touching);
                // Much weaker tissue beside a lesion is not part of it, and no finding of its own either.
                lesion = touching.stream()
                        .filter(other -> other.strength() > first.strength() / 2)
                        .map(other -> other.mask().onto(enhancement.grid))
                        .reduce(lesion, Mask::or);
            } while (!touching.isEmpty());
            lesions.add(new Finding(lesion.trimmed(0), first.strength()));
        }
        return lesions;
    }
}
