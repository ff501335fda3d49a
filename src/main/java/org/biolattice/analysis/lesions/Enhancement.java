package org.biolattice.analysis.lesions;

import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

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
    /** Below this many times the noise, an outline follows the noise as much as the lesion. */
    private static final double FAINT_DEVIATIONS = 8;

    private static final double LOBE_RADIUS_MM = 1.7;

    final Breasts breasts;
    final Grid grid;
    final Mask region;
    final Mask breast;
    final Mask gland;
    final Mask nodes;
    final Mask skin;
    final boolean fatSuppressed;

    final Volume pre;
    final Volume fine;
    final Volume bulk;

    /** The standard deviation of {@link #fine} where nothing enhances. */
    final double noise;

    /** The top thousandth of {@link #fine}: blood in the breast's vessels, or a large lesion. */
    final double strongest;

    private final Volume peak;
    private final Volume nearbyPeak;
    private final @Nullable Volume late;

    Enhancement(RunAligner.Aligned aligned, BodyParts parts) {
        breasts = aligned.run().breasts();
        VoxelBox block = parts.searchRegion().block();
        Volume before = aligned.pre().read(block);
        grid = before.grid();
        region = parts.searchRegion().onto(grid);
        breast = parts.breast().onto(grid);
        gland = parts.gland().onto(grid);
        nodes = parts.nodes().onto(grid);
        skin = parts.skin().onto(grid);
        fatSuppressed = parts.fatSuppressed();
        pre = Filters.gaussian(before, DENOISING_MM);
        Volume subtraction = aligned.post().read(block).minus(before);
        fine = Filters.gaussian(subtraction, DENOISING_MM);
        bulk = Filters.gaussian(subtraction, BULK_MM);
        peak = Filters.gaussian(subtraction, PEAK_MM);
        nearbyPeak = Filters.maximum(peak, PEAK_REACH_MM);
        late = aligned.late() == null
                ? null
                : Filters.gaussian(aligned.late().read(block).minus(before), PEAK_MM);
        Sample values = Sample.of(Sample.thinned(grid).filter(region::has).mapToDouble(fine::at));
        noise = values.lowerDeviation();
        strongest = values.percentile(99.9);
    }

    /** The voxels that stand out from noise and from their surroundings, and rise by at least this share. */
    Mask risingBy(double share) {
        return region.where(i -> isAboveNoise(i) && fine.at(i) > Math.max(nearbyPeak.at(i) / 2, share * pre.at(i)));
    }

    boolean isAboveNoise(int index) {
        return fine.at(index) > NOISE_DEVIATIONS * noise;
    }

    /** A voxel's rise as a share of its signal before contrast. */
    double rise(int index) {
        return fine.at(index) / pre.at(index);
    }

    boolean hasLatePhase() {
        return late != null;
    }

    /** A voxel's late rise over its early one: above 1 if it goes on rising. NaN without a late phase. */
    double persistence(int index) {
        return late == null ? Double.NaN : late.at(index) / peak.at(index);
    }

    /** The indices on {@link #grid} of a mask that lies on a block of it. */
    IntStream voxels(Mask part) {
        return part.onto(grid).indices();
    }

    /** The part's enhancement as a share of its signal before contrast; NaN if it has no voxel here. */
    double rise(Mask part) {
        Mask placed = part.onto(grid);
        return placed.isEmpty() ? Double.NaN : placed.mean(fine) / placed.mean(pre);
    }

    /** The upper quartile, which neither a blurred edge nor a necrotic centre lowers, as a share of the strongest. */
    double strength(Mask part) {
        return Sample.of(voxels(part).mapToDouble(fine::at)).percentile(75) / strongest;
    }

    boolean isFaint(Mask part) {
        return strength(part) * strongest < FAINT_DEVIATIONS * noise;
    }

    /** The share of the part that lies in a mask on {@link #grid}. */
    double shareIn(Mask part, Mask other) {
        return (double) voxels(part).filter(other::has).count() / part.count();
    }

    /** Spicules and lobes hold a ball of this radius; skin and most vessels do not. */
    double lobeRadiusMm() {
        return atLeastAVoxel(LOBE_RADIUS_MM);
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
