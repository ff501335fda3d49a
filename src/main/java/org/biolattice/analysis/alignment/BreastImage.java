package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PackedMask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * One breast before contrast, small enough to be kept with a result, so that a later visit is aligned without the first one's images.
 *
 * @param tissue what is to be matched, on the levels' grid
 * @param levels the signal of each voxel, from 0 to 255
 */
public record BreastImage(
        String side,
        PackedMask tissue,
        byte[] levels,
        Vector3 centre,
        @Nullable Vector3 nipple) {

    static final double VOXEL_MM = 2.5;

    /** Room for the breast to have moved against its own centre. */
    private static final double MARGIN_MM = 25;

    /** Takes in the skin's edge, and leaves out a lesion's. */
    private static final double EDGE_MM = 4;

    /** The lesions are not matched, since they are what changes. */
    public static BreastImage of(Side side, Volume pre, Mask breast, List<Mask> lesions, @Nullable Vector3 nipple)
            throws IOException {
        VoxelBox block = pre.grid().voxelsIn(breast.trimmed(0).grid().bounds().widened(MARGIN_MM));
        Volume signal = Resampling.coarsen(pre.read(block), VOXEL_MM);
        Grid grid = signal.grid();
        Mask whole = breast.onto(grid).dilated(EDGE_MM);
        double white = Math.max(Float.MIN_NORMAL, Sample.of(signal).percentile(99.9));
        byte[] levels = new byte[grid.voxelCount()];
        for (int i = 0; i < levels.length; i++) {
            levels[i] = (byte) Math.round(255 * Math.max(0, Math.min(1, signal.at(i) / white)));
        }
        Mask steady = whole.minus(Mask.union(grid, lesions).dilated(EDGE_MM));
        return new BreastImage(side.label(), PackedMask.of(steady), levels, breast.centroid(), nipple);
    }

    /** A window around a tumour may hold too little else. */
    public boolean canBeMatched() throws IOException {
        return tissue.unpacked().volumeMl() >= 20
                && IntStream.range(0, 3).allMatch(axis -> tissue.grid().size(axis) >= 8);
    }

    Volume signal() {
        return Volume.of(tissue.grid(), i -> levels[i] & 0xFF);
    }
}
