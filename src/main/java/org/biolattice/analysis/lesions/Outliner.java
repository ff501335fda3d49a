package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;

/** Draws a lesion's edge on the scan's own grid, by one rule whoever placed it. */
public final class Outliner {
    /** The peak is a high percentile and not the maximum, which would follow noise or a vessel. */
    static final double PEAK_PERCENTILE = 90;

    /** How far the finder's coarse outline may grow at full resolution. */
    private static final double REFINEMENT_MM = 2.3;

    /** A lesion is uneven, so its edge lies below half of its peak. */
    private static final double SHARE_OF_PEAK = 0.4;

    /** At this scale a vessel has under a quarter of the outline around it, and the edge of a mass nearly half. */
    private static final double VESSEL_SCALE_MM = 2.5;

    private static final double LEAST_CORE_DENSITY = 0.42;

    /** A tumour's own spicules are this long, as a share of the side of a cube of its volume. */
    private static final double SPICULE_SHARE = 0.1;

    /** The sparser the clumps, the wider the gaps that are closed: from the first radius to the second, as solidity falls. */
    private static final double NARROWEST_GAP_MM = 1.5;

    private static final double WIDEST_GAP_MM = 3;
    private static final double CONFLUENT_SOLIDITY = 0.55;
    private static final double SPARSE_SOLIDITY = 0.35;

    private Outliner() {}

    public static Outline refine(Mask rough, VolumeSource pre, VolumeSource post, Outline.Source source)
            throws IOException {
        return refine(rough, pre, post, source, UnaryOperator.identity());
    }

    /**
     * Redraws a rough outline at a share of the lesion's peak. Where its surroundings enhance too, the edge lies halfway to them.
     *
     * @param limit removes from a mask the voxels that the lesion may not have
     */
    public static Outline refine(
            Mask rough, VolumeSource pre, VolumeSource post, Outline.Source source, UnaryOperator<Mask> limit)
            throws IOException {
        Mask near = rough.trimmed(2 * REFINEMENT_MM).dilated(REFINEMENT_MM);
        Grid scan = post.grid();
        VoxelBox block = scan.voxelsIn(near.grid().bounds());
        Volume enhancement = Filters.gaussian(post.read(block).minus(pre.read(block)), Outline.DENOISING_MM);
        Grid grid = enhancement.grid();
        Mask seed = rough.onto(grid);
        Mask allowed = limit.apply(near.onto(grid));
        double around = Sample.of(near.dilated(REFINEMENT_MM)
                        .minus(near)
                        .onto(grid)
                        .indices()
                        .mapToDouble(enhancement::at))
                .median();
        Mask lesion = seed;
        // The second round takes the peak from the first outline, so that it no longer depends on the rough one.
        for (int round = 0; round < 2; round++) {
            double peak =
                    Sample.of(lesion.indices().mapToDouble(enhancement::at)).percentile(PEAK_PERCENTILE);
            double level = SHARE_OF_PEAK * peak + Math.max(0, around - 0.1 * peak) / 2;
            Mask bright = limit.apply(allowed.where(i -> enhancement.at(i) >= level)
                    .connectedTo(seed)
                    .filled());
            lesion = bright.isEmpty() ? seed : bright;
        }
        LesionKind kind = LesionKind.of(lesion);
        return Outline.of(
                source,
                limit.apply(kind == LesionKind.NON_MASS ? withoutGaps(lesion) : withoutVessels(lesion)),
                kind,
                scan);
    }

    /** Within a given box, the lesion is found where half of the peak is reached. If nothing enhances, it is the whole box. */
    static Outline within(Outline.Source source, VoxelBox block, PatientBox box, AlignedRun run) throws IOException {
        Grid grid = run.grid().crop(block);
        Volume enhancement = Outline.denoised(run, grid);
        Mask inside = Mask.of(grid, i -> box.contains(grid.position(i)));
        if (inside.isEmpty()) {
            throw new Refusal(CheckKind.BOX_OUTSIDE_SCAN, "the given box holds no voxel of the scan");
        }
        double peak = Outline.peakWithin(inside, enhancement);
        Mask bright = inside.where(i -> peak > 0 && enhancement.at(i) >= peak / 2);
        if (bright.isEmpty()) {
            return new Outline(source, inside, block, box);
        }
        Outline own = refine(
                largeParts(bright),
                run.phase(0),
                run.phase(run.searchPhase()),
                source,
                mask -> mask.and(inside.onto(mask.grid())));
        return new Outline(source, own.mask().onto(grid), own.kind(), block, box);
    }

    private static Mask largeParts(Mask mask) {
        List<Mask> parts = mask.components();
        return Mask.union(
                mask.grid(),
                parts.stream()
                        .filter(part -> part.count() * 10 >= parts.get(0).count())
                        .toList());
    }

    /** A vessel that leaves a lesion is much thinner than the lesion, and so has far less of the outline around it. */
    private static Mask withoutVessels(Mask lesion) {
        Mask padded = lesion.trimmed(3 * VESSEL_SCALE_MM);
        Volume density = Filters.gaussian(padded.indicator(), VESSEL_SCALE_MM);
        double densest = padded.indices().mapToDouble(density::at).max().orElseThrow();
        Mask core = padded.where(i -> density.at(i) >= LEAST_CORE_DENSITY * densest);
        return core.dilated(Math.max(VESSEL_SCALE_MM / 2, SPICULE_SHARE * Math.cbrt(1000 * lesion.volumeMl())))
                .and(padded)
                .onto(lesion.grid());
    }

    /** The size of non-mass enhancement is its extent, so the tissue between its clumps belongs to it. */
    private static Mask withoutGaps(Mask clumps) {
        double sparseness = (CONFLUENT_SOLIDITY - LesionKind.solidity(clumps)) / (CONFLUENT_SOLIDITY - SPARSE_SOLIDITY);
        double radiusMm = NARROWEST_GAP_MM + (WIDEST_GAP_MM - NARROWEST_GAP_MM) * Math.max(0, Math.min(1, sparseness));
        return clumps.closed(radiusMm).onto(clumps.grid()).or(clumps);
    }
}
