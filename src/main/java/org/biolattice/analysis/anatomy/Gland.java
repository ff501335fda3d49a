package org.biolattice.analysis.anatomy;

import java.io.IOException;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Tells fibroglandular tissue from fat, by the signal before contrast. */
final class Gland {
    /** A coil's shading changes over centimetres, so it is worked out coarsely and smoothed this much. */
    private static final double COARSE_MM = 3;

    private static final double SHADING_MM = 18;
    private static final int ROUNDS = 4;

    /** Gland is at least twice or half as bright as fat, so a voxel that is half gland differs by this factor. */
    private static final double LEAST_CONTRAST = 1.5;

    private static final double UNDER_SKIN_MM = 6.5;
    private static final double AROUND_MM = 9;

    /** Muscle, ribs and lung lie at these depths, with at most this share of the signal of unsuppressed fat. */
    private static final double WALL_FROM_MM = 12;

    private static final double WALL_TO_MM = 35;
    private static final double MOST_CHEST_OVER_FAT = 0.3;

    /** What enhances is darker than the first share of its surroundings only in bright fat, and brighter than the second never. */
    private static final double DARK_IN_FAT = 0.8;

    private static final double BRIGHT_IN_FAT = 1.03;

    /** Fat varies by this factor about its own level. */
    private static final double FAT_SPREAD = 1.2;

    /** What departs this far the other way is air or an implant, and would drag the level along. Little of a breast's surface is either. */
    private static final double FOREIGN_CONTRAST = 1 / (LEAST_CONTRAST * FAT_SPREAD);

    private static final double MOST_FOREIGN_SURFACE = 0.25;

    private static final double DENOISING_MM = 0.8;

    private Gland() {}

    /** Unsuppressed fat is the brightest tissue: brighter than what enhances within it, and far brighter than the chest. */
    static boolean isFatSuppressed(Tissues tissues) {
        Volume pre = tissues.pre;
        Volume rise = tissues.post.minus(pre);
        Mask inner = tissues.body.eroded(UNDER_SKIN_MM).where(i -> tissues.curve.behindMm(i) < 0);
        Volume around = meanWithin(inner, pre, AROUND_MM);
        double least = Sample.of(inner.indices().mapToDouble(rise::at)).percentile(99.5);
        double enhancing = Sample.of(
                        inner.indices().filter(i -> rise.at(i) >= least).mapToDouble(i -> pre.at(i) / around.at(i)))
                .median();
        double fat = Sample.of(inner.surface().indices().mapToDouble(pre::at)).median();
        double chest = Sample.of(tissues.body
                        .indices()
                        .filter(i -> tissues.depth.at(i) > WALL_FROM_MM && tissues.depth.at(i) < WALL_TO_MM)
                        .mapToDouble(pre::at))
                .median();
        return inner.isEmpty()
                || enhancing > BRIGHT_IN_FAT
                || (enhancing > DARK_IN_FAT && chest > MOST_CHEST_OVER_FAT * fat);
    }

    /** The fat's own level is followed across the breast, and gland is what departs from it. */
    static Mask in(Mask breast, Volume pre, boolean fatSuppressed) throws IOException {
        if (breast.isEmpty()) {
            return breast;
        }
        Volume fine = Filters.gaussian(pre.read(breast.block()), DENOISING_MM);
        Volume coarse = Resampling.coarsen(fine, COARSE_MM);
        Mask inside = breast.onto(coarse.grid());
        Volume fatLevel = Resampling.onto(fine.grid(), fatLevel(inside, coarse, fatSuppressed));
        return breast.onto(fine.grid())
                .where(i -> contrast(fine.at(i), fatLevel.at(i), fatSuppressed) > LEAST_CONTRAST)
                .onto(breast.grid());
    }

    /** In a dense breast the commonest level is the gland's, which shows in the fat that it leaves out under the skin. */
    private static Volume fatLevel(Mask breast, Volume pre, boolean fatSuppressed) {
        Volume commonest = settledLevel(breast, breast, pre, fatSuppressed);
        Mask outer = breast.surface();
        Mask leftOut = outer.where(i -> contrast(pre.at(i), commonest.at(i), fatSuppressed) <= FOREIGN_CONTRAST);
        return leftOut.count() > MOST_FOREIGN_SURFACE * outer.count()
                ? settledLevel(leftOut, breast, pre, fatSuppressed)
                : commonest;
    }

    /** Begins with the seeds' level, and takes in what is like it. */
    private static Volume settledLevel(Mask seeds, Mask breast, Volume pre, boolean fatSuppressed) {
        Volume level = meanWithin(seeds, pre, SHADING_MM);
        for (int round = 0; round < ROUNDS; round++) {
            Volume known = level;
            level = meanWithin(
                    breast.where(i -> isFat(contrast(pre.at(i), known.at(i), fatSuppressed))), pre, SHADING_MM);
        }
        return level;
    }

    private static boolean isFat(double contrast) {
        return contrast < FAT_SPREAD && contrast > FOREIGN_CONTRAST;
    }

    private static double contrast(double signal, double fat, boolean fatSuppressed) {
        return fatSuppressed ? signal / fat : fat / signal;
    }

    /** A smooth local mean of the voxels of a mask alone. Far from them, it is their overall mean. */
    private static Volume meanWithin(Mask mask, Volume values, double sigmaMm) {
        Grid grid = values.grid();
        double overall = mask.isEmpty() ? 0 : mask.mean(values);
        Volume weights = Filters.gaussian(mask.indicator(), sigmaMm);
        Volume sums = Filters.gaussian(Volume.of(grid, i -> mask.has(i) ? values.at(i) : 0), sigmaMm);
        return Volume.of(grid, i -> (sums.at(i) + 1e-3 * overall) / (weights.at(i) + 1e-3));
    }
}
