package org.biolattice.analysis.lesions;

import java.util.Comparator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** The subtraction around the search region, and the study's own yardsticks. */
final class Enhancement {
    /** Enough to steady single voxels, and too little to blur a 5 mm mass away. */
    private static final double DENOISING_MM = 0.8;

    /** Below this many times the noise, an outline follows the noise as much as the lesion. */
    private static final double FAINT_DEVIATIONS = 8;

    final BodyParts parts;
    final Grid grid;
    final Volume pre;
    final Volume fine;

    /** The last phase minus the search phase, if there is a later one. */
    final @Nullable Volume late;

    /** The top thousandth of {@link #fine}: blood in the breast's vessels, or a large lesion. */
    private final double strongest;

    private final double noise;

    Enhancement(RunAligner.Aligned aligned, BodyParts parts) {
        this.parts = parts;
        Mask searched = parts.searchRegion().isEmpty() ? parts.searchRegion().not() : parts.searchRegion();
        VoxelBox block = searched.block();
        Volume before = aligned.pre().read(block);
        Volume after = aligned.post().read(block);
        grid = before.grid();
        pre = Filters.gaussian(before, DENOISING_MM);
        fine = Filters.gaussian(after.minus(before), DENOISING_MM);
        late = aligned.late() == null ? null : aligned.late().read(block).minus(after);
        Mask region = searched.onto(grid);
        Sample values = Sample.of(Sample.thinned(grid).filter(region::has).mapToDouble(fine::at));
        noise = values.lowerDeviation();
        strongest = Math.max(Float.MIN_NORMAL, values.percentile(99.9));
    }

    /** The values of a volume on {@link #grid} in a mask on any block of it. */
    DoubleStream in(Mask part, Volume volume) {
        Vector3 corner = grid.locate(part.grid().origin());
        Grid own = part.grid();
        return part.indices()
                .mapToDouble(i -> volume.sample(
                        corner.x() + own.coordinate(i, 0),
                        corner.y() + own.coordinate(i, 1),
                        corner.z() + own.coordinate(i, 2)));
    }

    /** The upper quartile of the subtraction, which neither a blurred edge nor a necrotic centre lowers. */
    double peak(Mask part) {
        return Math.max(1e-3 * strongest, Sample.of(in(part, fine)).percentile(75));
    }

    double strength(Mask part) {
        return peak(part) / strongest;
    }

    /** Whether its signal gains a tenth by the late phase, which the reports call persistent. */
    boolean keepsRising(Mask part) {
        return late != null
                && in(part, late).sum()
                        > 0.1 * (in(part, pre).sum() + in(part, fine).sum());
    }

    boolean isFaint(Mask part) {
        return peak(part) < FAINT_DEVIATIONS * noise;
    }

    /** The relative enhancement of the gland outside what is surely lesion; of two breasts, the quieter one's. */
    Sample background(Mask lesions) {
        Mask gland = parts.gland().onto(grid).minus(lesions);
        Stream<Mask> sides = parts.breasts().count() < 2
                ? Stream.of(gland)
                : Stream.of(Side.values()).map(side -> gland.and(parts.breasts().voxelsOn(side, grid)));
        return sides.map(own -> Sample.of(own.indices().filter(i -> i % 3 == 0).mapToDouble(this::relative)))
                .min(Comparator.comparingDouble(Sample::median))
                .orElseThrow();
    }

    double relative(int index) {
        return pre.at(index) > 0 ? fine.at(index) / pre.at(index) : 0;
    }

    static double shareIn(Mask part, Mask other) {
        return (double) other.onto(part.grid()).and(part).count() / part.count();
    }
}
