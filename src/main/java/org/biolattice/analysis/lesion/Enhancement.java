package org.biolattice.analysis.lesion;

import java.util.stream.IntStream;
import org.biolattice.analysis.breast.Breasts;
import org.biolattice.analysis.breast.RunAligner;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** The subtraction within the search region, at the scales that the finder looks at, and the study's own yardsticks. */
final class Enhancement {
    /** Enough to steady single voxels, and too little to blur a 5 mm mass away. */
    private static final double DENOISING_MM = 0.8;

    /** At this scale a vessel of 2 mm fades to a tenth, and a mass of 6 mm only to a third. */
    private static final double BULK_MM = 2.5;

    /** A peak is the brightest neighbourhood of this size, so thin vessels count for less. */
    private static final double PEAK_MM = 1.5;

    /** Each voxel is judged against half of the peak this near, so a lesion stands clear of weaker gland around it. */
    private static final double PEAK_REACH_MM = 4.5;

    private static final double NOISE_DEVIATIONS = 4;

    final Breasts breasts;
    final Mask region;
    final Grid grid;
    final Volume pre;
    final Volume fine;
    final Volume bulk;
    final Volume nearbyPeak;

    /** The standard deviation of {@link #fine} where nothing enhances. */
    final double noise;

    /** The top thousandth of {@link #fine}: blood in the breast's vessels, or a large lesion. */
    final double strongest;

    Enhancement(RunAligner.Aligned aligned, Mask searchRegion) {
        breasts = aligned.run().breasts();
        VoxelBox block = searchRegion.block();
        pre = aligned.pre().read(block);
        grid = pre.grid();
        region = searchRegion.onto(grid);
        Volume subtraction = aligned.post().read(block).minus(pre);
        fine = Filters.gaussian(subtraction, DENOISING_MM);
        bulk = Filters.gaussian(subtraction, BULK_MM);
        nearbyPeak = Filters.maximum(Filters.gaussian(subtraction, PEAK_MM), PEAK_REACH_MM);
        Sample values = Sample.of(Sample.thinned(grid).filter(region::has).mapToDouble(fine::at));
        noise = values.lowerDeviation();
        strongest = values.percentile(99.9);
    }

    /** The voxels that stand out from noise and from their surroundings, and rise by at least this share. */
    Mask risingBy(double share) {
        return region.where(i ->
                fine.at(i) > Math.max(NOISE_DEVIATIONS * noise, Math.max(nearbyPeak.at(i) / 2, share * pre.at(i))));
    }

    /** The indices on {@link #grid} of a mask that lies on a block of it. */
    IntStream voxels(Mask part) {
        return part.indices().map(i -> grid.indexAt(part.grid().position(i))).filter(i -> i >= 0);
    }

    /** The part's rise as a share of its signal before contrast. */
    double rise(Mask part) {
        return voxels(part).mapToDouble(fine::at).sum()
                / voxels(part).mapToDouble(pre::at).sum();
    }

    /** The upper quartile, which neither a blurred edge nor a necrotic centre lowers, as a share of the strongest. */
    double strength(Mask part) {
        return Sample.of(voxels(part).mapToDouble(fine::at)).percentile(75) / strongest;
    }

    /** The same voxel on the grid of {@link #breasts}. */
    int onBreasts(int index) {
        return breasts.grid().indexAt(grid.position(index));
    }

    /** A ball must span at least three voxels within a slice, however coarse the scan. */
    double atLeastAVoxel(double radiusMm) {
        return Math.max(
                radiusMm,
                1.01
                        * IntStream.range(0, 3)
                                .mapToDouble(grid::spacingMm)
                                .sorted()
                                .toArray()[1]);
    }
}
