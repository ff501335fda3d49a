package org.biolattice.analysis.quality;

import java.util.Arrays;
import java.util.Optional;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Whether the contrast arrived, in time and in full. Blood shows that whatever the lesions do. */
final class Dose {
    /** A chest of this size has the heart or the aorta in it. */
    private static final double MIN_CHEST_ML = 1500;

    private static final double BLOOD_ML = 5;
    private static final double VESSELS_ML = 0.3;

    /** With a full dose blood rises threefold at first, and is still more than doubled minutes later. */
    private static final double MIN_EARLY_BLOOD = 2.1;

    private static final double MIN_LATE_BLOOD = 1.35;

    /** A lesion or vessel that rises by more has had its dose, whatever the heart seems to say. */
    private static final double MIN_BREAST_WITH_HEART = 0.9;

    private static final double MIN_BREAST_ALONE = 0.5;

    /** Blood is brightest first, so it gains this much later only if the first phase came too soon. */
    private static final double MAX_LATE_GAIN = 1.6;

    private Dose() {}

    static Optional<Check> check(CoarsePhases phases, BodyParts parts) {
        Mask region = parts.searchRegion().onto(phases.grid());
        Mask chest = parts.chest().onto(phases.grid());
        double breast = Math.max(
                riseOfBrightest(region, phases.pre(), phases.early(), VESSELS_ML),
                riseOfBrightest(region, phases.pre(), phases.late(), VESSELS_ML));
        double blood = riseOfBrightest(chest, phases.pre(), phases.early(), BLOOD_ML);
        double lateBlood = riseOfBrightest(chest, phases.pre(), phases.late(), BLOOD_ML);
        if (chest.volumeMl() < MIN_CHEST_ML) {
            double most = Math.max(breast, blood);
            return most < MIN_BREAST_ALONE && parts.fatSuppressed()
                    ? Optional.of(weak("no vessel or lesion in view rises by more than " + percent(most)))
                    : Optional.empty();
        }
        if (lateBlood > MIN_LATE_BLOOD && lateBlood > MAX_LATE_GAIN * blood) {
            return Optional.of(
                    Check.warning(
                            CheckKind.LATE_ARRIVAL,
                            "blood in the heart rises by " + percent(blood) + " at first and by " + percent(lateBlood)
                                    + " later, so the contrast arrived late and every phase is earlier than its time, or the phases are out of order"));
        }
        return blood < MIN_EARLY_BLOOD
                        && (!phases.hasLate() || lateBlood < MIN_LATE_BLOOD)
                        && breast < MIN_BREAST_WITH_HEART
                ? Optional.of(weak("blood in the heart rises by only " + percent(blood)))
                : Optional.empty();
    }

    private static Check weak(String sign) {
        return Check.warning(
                CheckKind.WEAK_INJECTION, sign + ", so part of the contrast dose may have missed the vein");
    }

    /** The relative enhancement of the voxels whose signal rises most. */
    private static double riseOfBrightest(Mask region, Volume pre, Volume post, double volumeMl) {
        int[] voxels = region.indices().toArray();
        double level = Sample.of(Arrays.stream(voxels).mapToDouble(i -> post.at(i) - pre.at(i)))
                .percentile(100 * (1 - volumeMl / Math.max(volumeMl, region.volumeMl())));
        int[] brightest = Arrays.stream(voxels)
                .filter(i -> post.at(i) - pre.at(i) >= level)
                .toArray();
        return Phase.enhancementPercent(
                        Arrays.stream(brightest).mapToDouble(pre::at).sum(),
                        Arrays.stream(brightest).mapToDouble(post::at).sum())
                / 100;
    }

    private static String percent(double share) {
        return Math.round(100 * share) + "%";
    }
}
