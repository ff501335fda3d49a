package org.biolattice.analysis.quality;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Side;
import org.biolattice.volume.Volume;

/** Whether fat is dark throughout the breasts, and in every phase. */
final class FatSuppression {

    private static final double SMOOTHING_MM = 3;

    /** Fat hardly enhances, so it changes by these factors only if its suppression does. */
    private static final double MAX_RISE = 1.6;

    private static final double MAX_FALL = 0.7;
    private static final double MAX_SHARE_CHANGED = 0.15;

    private static final double MIN_FAT_ML = 50;

    /** A coil's shading spreads fat's signal by less than this, from its darkest fifth to its brightest. */
    private static final double MAX_SPREAD = 2.6;

    private FatSuppression() {}

    static List<Check> checks(CoarsePhases phases, BodyParts parts) {
        List<Check> checks = new ArrayList<>();
        Volume pre = Filters.gaussian(phases.pre(), SMOOTHING_MM);
        Volume post = Filters.gaussian(phases.early(), SMOOTHING_MM);
        Volume late = phases.hasLate() ? Filters.gaussian(phases.late(), SMOOTHING_MM) : post;
        Mask inner = parts.breast().minus(parts.skin()).onto(pre.grid());
        Mask gland = parts.gland().onto(pre.grid());
        for (Side side : Side.values()) {
            Mask own = inner.and(parts.breastOn(side).onto(pre.grid()));
            Mask fat = own.minus(gland.dilated(SMOOTHING_MM + 1));
            if (fat.volumeMl() < MIN_FAT_ML) {
                continue;
            }
            double changed = fat.where(i -> hasChanged(pre.at(i), post.at(i)) || hasChanged(post.at(i), late.at(i)))
                            .volumeMl()
                    / fat.volumeMl();
            Sample levels = Sample.of(fat.indices().mapToDouble(pre::at));
            double glandLevel =
                    Sample.of(gland.indices().mapToDouble(phases.pre()::at)).percentile(75);
            if (changed > MAX_SHARE_CHANGED) {
                checks.add(Check.warning(
                                CheckKind.FAT_SUPPRESSION_CHANGED,
                                Math.round(100 * changed)
                                        + "% of its fat changes its brightness between phases, so fat suppression did not hold and a subtraction shows that too")
                        .aboutBreast(side.label()));
            } else if (parts.fatSuppressed()
                    && levels.percentile(80) > Math.max(glandLevel, MAX_SPREAD * levels.percentile(20))) {
                checks.add(Check.warning(
                                CheckKind.FAT_SUPPRESSION_FAILED,
                                "its fat is dark in one part and brighter than gland in another, so fat suppression failed there and gland is hard to tell from fat")
                        .aboutBreast(side.label()));
            }
        }
        if (!parts.fatSuppressed()) {
            checks.add(
                    Check.warning(
                            CheckKind.FAT_NOT_SUPPRESSED,
                            "fat is not suppressed, so I-SPY's thresholds do not fit: FTV leaves out a lesion that is darker than the fat around it, and PE and background enhancement are low where a voxel holds fat"));
        }
        return checks;
    }

    private static boolean hasChanged(double before, double after) {
        return after > MAX_RISE * before || after < MAX_FALL * before;
    }
}
