package org.biolattice.analysis.lesion;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.biolattice.analysis.breast.AlignedRun;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Refusal;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/**
 * A lesion's voxels on the scan's own grid.
 *
 * @param mask lies on the block
 * @param block the part of the scan that the cube and functional tumour volume are taken from
 * @param box in patient space; on an oblique scan, some of the block's corners lie outside it
 */
public record Outline(Source source, Mask mask, VoxelBox block, PatientBox box) {
    /** How far the finder's coarse outline may grow at full resolution. */
    private static final double REFINEMENT_MM = 3.1;

    /** The peak is a high percentile and not the maximum, which would follow noise or a vessel. */
    private static final double PEAK_PERCENTILE = 90;

    /** Who said where the lesion is. */
    public enum Source {
        FINDER,
        BOX,
        TABLE,
        MASK,
        /** A measurement or segment that was saved in OHIF. */
        DRAWING;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Redraws a rough outline at half of its peak enhancement. */
    public static Outline refine(Mask rough, AlignedRun run) throws IOException {
        Mask zone = rough.trimmed(REFINEMENT_MM).dilated(REFINEMENT_MM);
        Grid grid = run.grid().crop(run.grid().voxelsIn(zone.grid().bounds()));
        Volume enhancement = denoised(run, grid);
        Mask seed = rough.onto(grid);
        double peak = Sample.of(seed.indices().mapToDouble(enhancement::at)).percentile(PEAK_PERCENTILE);
        Mask refined = zone.onto(grid)
                .where(i -> enhancement.at(i) >= peak / 2)
                .connectedTo(seed)
                .filled();
        return of(Source.FINDER, refined.isEmpty() ? seed : refined, run);
    }

    /** Within a given box, the lesion is what reaches half of the peak. If nothing enhances, it is the whole box. */
    public static Outline within(Source source, VoxelBox block, PatientBox box, AlignedRun run) throws IOException {
        Grid grid = run.grid().crop(block);
        Volume enhancement = denoised(run, grid);
        Mask inside = Mask.of(grid, i -> box.contains(grid.position(i)));
        if (inside.isEmpty()) {
            throw new Refusal(GivenRegion.OUTSIDE_SCAN, "the given box holds no voxel of the scan");
        }
        double peak = peakWithin(inside, enhancement);
        Mask bright = inside.where(i -> peak > 0 && enhancement.at(i) >= peak / 2);
        if (bright.isEmpty()) {
            return new Outline(source, inside, block, box);
        }
        List<Mask> parts = bright.components();
        Mask lesion = parts.stream()
                .filter(part -> part.count() * 10 >= parts.get(0).count())
                .map(part -> part.onto(grid))
                .reduce(Mask::or)
                .orElseThrow();
        return new Outline(source, lesion.filled(), block, box);
    }

    /** Takes a mask on any block of the scan's grid as it is. */
    public static Outline of(Source source, Mask mask, AlignedRun run) {
        Mask tight = mask.trimmed(0);
        return new Outline(
                source,
                tight,
                run.grid().blockMatching(tight.grid()).orElseThrow(),
                tight.grid().bounds());
    }

    /** A loose box is mostly background, so the peak is taken among the voxels that stand out. */
    public static double peakWithin(Mask box, Volume enhancement) {
        double top = Sample.of(box.indices().mapToDouble(enhancement::at)).percentile(99.5);
        return Sample.of(box.indices().mapToDouble(enhancement::at).filter(value -> value >= top / 2))
                .percentile(75);
    }

    /** The subtraction, steadied just enough to threshold. */
    public static Volume denoised(AlignedRun run, Grid grid) throws IOException {
        return Filters.gaussian(run.subtraction(grid), 0.5);
    }
}
