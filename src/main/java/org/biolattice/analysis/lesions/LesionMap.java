package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.List;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.TissueMaps;
import org.biolattice.model.slices.SliceNetwork;
import org.biolattice.model.slices.UNet;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** What the lesion network is shown. It looks at the acquired slices one at a time, since those may lie far apart. */
public final class LesionMap {
    public static final UNet DESIGN = new UNet(3, 2, List.of(16, 32, 32, 48));
    public static final double PIXEL_MM = 1.5;

    /** A coil's shading changes over centimetres. */
    private static final double SHADING_MM = 20;

    private LesionMap() {}

    /** The probability of a lesion, on a block of the working grid. */
    static Volume of(RunAligner.Aligned aligned, Grid block, SliceNetwork network) throws IOException {
        return probability(channels(aligned, block), block, network);
    }

    /** The same as if the scan had no late phase, and only on a slab of the block that holds whole acquired slices. */
    static Volume ofEarlyPhase(RunAligner.Aligned aligned, Grid block, Grid slab, SliceNetwork network)
            throws IOException {
        List<Volume> all = channels(aligned, block);
        VoxelBox slices = all.get(0).grid().voxelsIn(slab.bounds());
        VoxelBox whole = all.get(0).grid().all().slices(slices.z0(), slices.z1());
        Volume pre = all.get(0).read(whole);
        return probability(List.of(pre, all.get(1).read(whole), new Volume(pre.grid())), slab, network);
    }

    /** The axis of the working grid along which the acquired slices follow each other. */
    static int acrossSlices(RunAligner.Aligned aligned) {
        return Plane.of(aligned.run().grid()).axis(2).mainAxis();
    }

    private static Volume probability(List<Volume> channels, Grid block, SliceNetwork network) throws IOException {
        List<Volume> inputs = channels.stream()
                .map(channel -> Volume.of(channel.grid(), i -> bounded(channel.at(i))))
                .toList();
        return Resampling.onto(block, network.run(inputs).get(0).inPatientOrder());
    }

    /** Of a block of the working grid, turned so that its slices are the scan's. */
    public static List<Volume> channels(RunAligner.Aligned aligned, Grid block) throws IOException {
        Plane plane = Plane.of(aligned.run().grid());
        int across = acrossSlices(aligned);
        Grid grid = block.respaced(
                axis -> axis == across || block.spacingMm(axis) < 1.15 * PIXEL_MM ? block.spacingMm(axis) : PIXEL_MM);
        Volume early = Resampling.onto(grid, aligned.post());
        Volume late = aligned.late() == null ? early : Resampling.onto(grid, aligned.late());
        return channels(Resampling.onto(grid, aligned.pre()), early, late).stream()
                .map(channel -> channel.turnedToward(plane::axis))
                .toList();
    }

    /** Pre, early minus pre and late minus early, each over the level of the tissue nearby. Without a late phase, give the early one. */
    public static List<Volume> channels(Volume pre, Volume early, Volume late) throws IOException {
        Volume coarse = Resampling.coarsen(pre, SHADING_MM / 4);
        Volume nearby = TissueMaps.levelNearby(coarse, SHADING_MM);
        double floor = 0.3 * TissueMaps.levelOf(coarse);
        Volume level = Resampling.onto(pre.grid(), Volume.of(coarse.grid(), i -> Math.max(floor, nearby.at(i))));
        return List.of(
                Volume.of(pre.grid(), i -> pre.at(i) / level.at(i)),
                Volume.of(pre.grid(), i -> (early.at(i) - pre.at(i)) / level.at(i)),
                Volume.of(pre.grid(), i -> (late.at(i) - early.at(i)) / level.at(i)));
    }

    /** A channel's value as the network takes it. */
    public static double bounded(double value) {
        return value / (1 + Math.abs(value) / 5);
    }
}
