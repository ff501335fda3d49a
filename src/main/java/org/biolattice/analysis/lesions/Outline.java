package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.Locale;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/**
 * A lesion's voxels on the scan's own grid.
 *
 * @param mask lies on the block
 * @param block the part of the scan that the cube is taken from
 * @param box in patient space; on an oblique scan, some of the block's corners lie outside it
 */
public record Outline(Source source, Mask mask, LesionKind kind, VoxelBox block, PatientBox box) {
    /** Just enough to steady a threshold. */
    static final double DENOISING_MM = 0.5;

    /** Who said where the lesion is. */
    public enum Source {
        FINDER,
        SEGMENTER,
        BOX,
        TABLE,
        MASK,
        /** A measurement that was saved in OHIF, within which the outline is found. */
        DRAWING,
        /** A segment that was saved in OHIF, and is taken as it is. Results call it a drawing too. */
        PAINTING,
        /** A point on the study's page, around which the outline is found. */
        CLICK;

        public boolean isAutomatic() {
            return this == FINDER || this == SEGMENTER;
        }

        /** While reading, as opposed to a box or a mask that came with the study. */
        public boolean isByReader() {
            return this == DRAWING || this == PAINTING || this == CLICK;
        }

        public String label() {
            return this == PAINTING ? DRAWING.label() : name().toLowerCase(Locale.ROOT);
        }
    }

    /** Of the kind that the mask's shape says. */
    public Outline(Source source, Mask mask, VoxelBox block, PatientBox box) {
        this(source, mask, LesionKind.of(mask), block, box);
    }

    /** Takes a mask on any block of the scan's grid as it is. */
    public static Outline of(Source source, Mask mask, AlignedRun run) {
        return of(source, mask, LesionKind.of(mask), run.grid());
    }

    static Outline of(Source source, Mask mask, LesionKind kind, Grid scan) {
        Mask tight = mask.trimmed(0);
        return new Outline(
                source,
                tight,
                kind,
                scan.blockMatching(tight.grid()).orElseThrow(),
                tight.grid().bounds());
    }

    /**
     * Where functional tumour volume is counted, whose threshold depends on its box. A given box stays as it is. Any other is that of the
     * edge which {@link Outliner} draws, so that a stray voxel or a generous hand in a mask does not change it.
     */
    public PatientBox ftvBox(AlignedRun run) throws IOException {
        return source == Source.MASK || source == Source.PAINTING
                ? Outliner.refine(mask, run.phase(0), run.phase(run.searchPhase()), source).box
                : box;
    }

    /** A loose box is mostly background, so the peak is taken among the voxels that stand out. */
    public static double peakWithin(Mask box, Volume enhancement) {
        double top = Sample.of(box.indices().mapToDouble(enhancement::at)).percentile(99.5);
        return Sample.of(box.indices().mapToDouble(enhancement::at).filter(value -> value >= top / 2))
                .percentile(75);
    }

    /** The subtraction, steadied just enough to threshold. */
    public static Volume denoised(AlignedRun run, Grid grid) throws IOException {
        return Filters.gaussian(run.subtraction(grid), DENOISING_MM);
    }
}
