package org.biolattice.analysis.anatomy;

import java.io.IOException;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/**
 * How the share of gland follows the signal before contrast, around each coarse voxel. It lets the network's coarse shares be
 * sharpened to the working grid, as a guided filter does, whether fat is the darker tissue or the brighter.
 */
final class GlandContrast {
    private static final double REACH_MM = 4;

    /** Differences below this share of the signal are noise. */
    private static final double NOISE_SHARE = 0.08;

    /** A coil's shading changes over centimetres. */
    private static final double SHADING_MM = 10;

    /** Plain fat can look like solid gland to the network, so what differs by less than this from the fat nearby needs a higher share. */
    private static final double MIN_CONTRAST = 1.25;

    /** Suppression that fails over one breast leaves up to this share of gland and muscle darker than the fat beside it. */
    private static final double MAX_SHARE_DARKER = 0.7;

    private static final double LIKELY = 0.4;
    private static final double SURE = 0.9;

    private static final double DENOISING_MM = 0.7;

    private final Volume slope;
    private final Volume offset;
    private final Volume weight;
    private final Volume fatLevel;
    private final boolean fatSuppressed;

    GlandContrast(TissueMaps maps) {
        Volume pre = maps.pre;
        Volume soft = maps.of(Tissue.FAT, Tissue.GLAND);
        Volume gland = maps.of(Tissue.GLAND);
        Grid grid = pre.grid();
        weight = soft;
        Volume share = Volume.of(grid, i -> gland.at(i) / (soft.at(i) + 1e-3));
        Volume pure = Volume.of(grid, i -> Math.pow(soft.at(i), 4) + 1e-6);
        Volume total = Filters.gaussian(pure, REACH_MM);
        Function<IntToDoubleFunction, Volume> mean = value -> {
            Volume sum = Filters.gaussian(Volume.of(grid, i -> pure.at(i) * value.applyAsDouble(i)), REACH_MM);
            return Volume.of(grid, i -> sum.at(i) / total.at(i));
        };
        Volume signal = mean.apply(pre::at);
        Volume meanShare = mean.apply(share::at);
        Volume square = mean.apply(i -> pre.at(i) * pre.at(i));
        Volume product = mean.apply(i -> pre.at(i) * share.at(i));
        slope = Volume.of(grid, i -> {
            double variance = square.at(i) - (1 - NOISE_SHARE * NOISE_SHARE) * signal.at(i) * signal.at(i);
            return variance > 0 ? (product.at(i) - signal.at(i) * meanShare.at(i)) / variance : 0;
        });
        offset = Volume.of(grid, i -> share.at(i) - slope.at(i) * pre.at(i));
        Volume fat = Volume.of(grid, i -> Math.pow(Math.max(0, soft.at(i) - gland.at(i)), 3) + 1e-9);
        Volume fatWeight = Filters.gaussian(fat, SHADING_MM);
        Volume fatSum = Filters.gaussian(Volume.of(grid, i -> fat.at(i) * pre.at(i)), SHADING_MM);
        fatLevel = Volume.of(grid, i -> fatSum.at(i) / fatWeight.at(i));
        boolean leanIsDark = isDarkerThanFat(maps.of(Tissue.GLAND, Tissue.MUSCLE), pre, fatWeight);
        // The network can take bright fat for gland. Muscle, and what enhances most, are then the surer signs.
        fatSuppressed = !leanIsDark
                && !(isDarkerThanFat(maps.of(Tissue.MUSCLE), pre, fatWeight) && enhancesWhereDarkerThanFat(maps));
    }

    boolean isFatSuppressed() {
        return fatSuppressed;
    }

    Mask glandIn(Mask breast, Volume finePre) throws IOException {
        if (breast.isEmpty()) {
            return breast;
        }
        Volume pre = Filters.gaussian(finePre.read(breast.block()), DENOISING_MM);
        Volume fineSlope = Resampling.onto(pre.grid(), slope);
        Volume fineOffset = Resampling.onto(pre.grid(), offset);
        Volume soft = Resampling.onto(pre.grid(), weight);
        Volume fat = Resampling.onto(pre.grid(), fatLevel);
        Mask inner = breast.onto(pre.grid()).where(i -> soft.at(i) > 0.5);
        IntToDoubleFunction share = i -> fineOffset.at(i) + fineSlope.at(i) * pre.at(i);
        IntToDoubleFunction contrast = i -> fatSuppressed ? pre.at(i) / fat.at(i) - 1 : 1 - pre.at(i) / fat.at(i);
        Mask sure = inner.where(i -> share.applyAsDouble(i) > SURE);
        // A voxel that is half gland lies halfway between the fat near it and this scan's surest gland.
        double halfway = Math.max(
                MIN_CONTRAST - 1,
                sure.isEmpty()
                        ? 0
                        : Sample.of(sure.indices().mapToDouble(contrast)).median() / 2);

        return inner.where(i -> sure.has(i) || (share.applyAsDouble(i) > LIKELY && contrast.applyAsDouble(i) > halfway))
                .onto(breast.grid());
    }

    /** Whether most of a tissue is plainly darker than the fat beside it. Voxels with little fat nearby count for little. */
    private boolean isDarkerThanFat(Volume tissue, Volume pre, Volume fatNearby) {
        double all = 0;
        double darker = 0;
        for (int i = 0; i < pre.grid().voxelCount(); i++) {
            double amount = Math.pow(tissue.at(i), 3) * fatNearby.at(i);
            all += amount;
            darker += MIN_CONTRAST * pre.at(i) < fatLevel.at(i) ? amount : 0;
        }
        return darker > MAX_SHARE_DARKER * all;
    }

    /** The hundredth of the soft tissue that enhances most is vessels, gland or tumour, and never fat. */
    private boolean enhancesWhereDarkerThanFat(TissueMaps maps) {
        Mask inner = Mask.of(weight.grid(), i -> weight.at(i) > SURE).eroded(REACH_MM);
        if (inner.isEmpty()) {
            return false;
        }
        IntToDoubleFunction enhancement = i -> maps.post.at(i) - maps.pre.at(i);
        double strong = Sample.of(inner.indices().mapToDouble(enhancement)).percentile(99);
        return Sample.of(inner.indices()
                                .filter(i -> enhancement.applyAsDouble(i) >= strong)
                                .mapToDouble(i -> maps.pre.at(i) / fatLevel.at(i)))
                        .median()
                < 1;
    }
}
