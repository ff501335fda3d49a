package org.biolattice.analysis.lesions;

import java.util.Comparator;
import java.util.stream.Stream;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Side;

/**
 * How this woman's normal gland enhances. It rises slowly and keeps rising, and is roughly alike on both sides.
 *
 * @param usualRise of her gland, as a share of its signal before contrast
 * @param voxels what her other breast, or the course over time, shows to be normal although it enhances
 */
record Background(double usualRise, Mask voxels) {
    /** Less than this rise is fat or noise. */
    private static final double LEAST_RISE = 0.2;

    /** Less enhancing bulk than this could be a lesion, and says nothing of the background. */
    private static final double LEAST_WIDESPREAD_ML = 15;

    private static final double LARGEST_LUMP_ML = 100;

    /** Gland's median rise is about 25%, and above 70% in one woman in twenty. What rises faster than this is not gland. */
    private static final double FASTEST_MEDIAN_RISE = 1;

    /** Background is patchy, and its patches reach this many standard deviations above its median. */
    private static final double PATCH_DEVIATIONS = 2.5;

    /** A standard deviation above this share of the median is that of the vessels among the gland. */
    private static final double MOST_PATCHINESS = 0.4;

    /** A patch that also keeps the background's time is allowed this many. */
    private static final double PERSISTENT_PATCH_DEVIATIONS = 4.5;

    /** Gland gains at least this factor from the early to the late phase. */
    private static final double LEAST_PERSISTENCE = 1.25;

    static Background of(Enhancement enhancement) {
        Mask enhancing = enhancement
                .breast
                .minus(enhancement.skin)
                .where(i -> enhancement.isAboveNoise(i) && enhancement.rise(i) > LEAST_RISE);
        Mask bulk = Territories.fillingSpace(enhancing);
        Mask normal = normalPart(bulk, enhancement);
        Sample rises = Sample.of(normal.indices().mapToDouble(enhancement::rise));
        double median = rises.median();
        if (normal.volumeMl() < LEAST_WIDESPREAD_ML || median > FASTEST_MEDIAN_RISE) {
            double glandRise = Sample.of(enhancement.gland.indices().mapToDouble(enhancement::rise))
                    .median();
            return new Background(Math.max(0, glandRise), Mask.empty(enhancement.grid));
        }
        double deviation = Math.min(MOST_PATCHINESS * median, (rises.percentile(75) - median) / 0.674);
        double persistence = Sample.of(normal.indices().mapToDouble(enhancement::persistence))
                .median();
        boolean timed = persistence >= LEAST_PERSISTENCE;
        double ceiling = median + (timed ? PERSISTENT_PATCH_DEVIATIONS : PATCH_DEVIATIONS) * deviation;
        // Halfway between the background's course and a plateau.
        double leastPersistence = (1 + persistence) / 2;
        return new Background(
                median,
                enhancement.region.where(i -> enhancement.rise(i) > LEAST_RISE
                        && enhancement.rise(i) < ceiling
                        && (!timed || enhancement.rise(i) < median || enhancement.persistence(i) > leastPersistence)));
    }

    /** Whether the study shows what her normal enhancement is like. */
    boolean isShown() {
        return !voxels.isEmpty();
    }

    /** The quieter breast's; with one breast, what keeps rising, if most does. Without either there is no telling. */
    private static Mask normalPart(Mask bulk, Enhancement enhancement) {
        Breasts breasts = enhancement.breasts;
        if (breasts.count() == 2) {
            return Stream.of(Side.values())
                    .map(side -> bulk.and(breasts.voxelsOn(side, enhancement.grid)))
                    .min(Comparator.comparingDouble(
                            own -> own.indices().mapToDouble(enhancement::rise).sum()))
                    .orElseThrow();
        }
        Mask persistent = bulk.where(i -> enhancement.persistence(i) > LEAST_PERSISTENCE);
        // One lump that keeps rising is a slow tumour, unless it is as large as only a whole gland is.
        boolean isGland = persistent.count() > bulk.count() / 2
                && (persistent.volumeMl() > LARGEST_LUMP_ML || LesionKind.of(persistent) == LesionKind.NON_MASS);
        return isGland ? persistent : Mask.empty(enhancement.grid);
    }
}
