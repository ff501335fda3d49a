package org.biolattice.analysis.anatomy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.biolattice.model.slices.SliceNetwork;
import org.biolattice.model.slices.UNet;
import org.biolattice.model.training.Weights;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.jspecify.annotations.Nullable;

/** Each tissue's share of each voxel of a coarse grid, as the bundled network sees it in axial and sagittal slices. */
public final class TissueMaps {
    public static final UNet DESIGN = new UNet(3, Tissue.values().length, List.of(16, 32, 32, 48, 48));
    public static final double PIXEL_MM = 3;
    public static final String FILE_NAME = "anatomy.npz";

    /** Narrower slices show too little of the chest to tell it by. */
    private static final double MIN_WIDTH_MM = 110;

    private static final double MAX_PIXEL_MM = 4.5;
    private static final double CONTRAST_MM = 9;
    private static final double MAX_DOUBT_MM = 20;

    private static @Nullable SliceNetwork bundled;

    final Volume pre;
    final Volume post;
    private final Map<Tissue, Volume> shares = new EnumMap<>(Tissue.class);

    /** The phases are in patient order. */
    TissueMaps(Volume finePre, Volume finePost) throws IOException {
        Grid fine = finePre.grid();
        // Thick slices reformat badly, so they are only looked at as they were scanned.
        int thickAxis = fine.spacingMm(2) > MAX_PIXEL_MM ? 2 : fine.spacingMm(0) > MAX_PIXEL_MM ? 0 : -1;
        Grid grid = fine.respaced(axis -> axis == thickAxis ? fine.spacingMm(axis) : PIXEL_MM);
        pre = Resampling.onto(grid, Resampling.coarsen(finePre, PIXEL_MM));
        post = Resampling.onto(grid, Resampling.coarsen(finePost, PIXEL_MM));
        List<Volume> axial = inputs(pre, post, levelOf(pre));
        double leastWidth = Math.min(MIN_WIDTH_MM / PIXEL_MM, Math.max(grid.nx(), grid.nz()));
        List<List<Volume>> views = new ArrayList<>();
        if (thickAxis == 2 || (thickAxis < 0 && grid.nx() >= leastWidth)) {
            views.add(network().run(axial));
        }
        if (thickAxis == 0 || (thickAxis < 0 && grid.nz() >= leastWidth)) {
            List<Volume> sagittal = axial.stream()
                    .map(channel -> channel.turnedToward(axis -> Plane.AXIAL.axis(2 - axis)))
                    .toList();
            views.add(
                    network().run(sagittal).stream().map(Volume::inPatientOrder).toList());
        }
        for (int label = 1; label < DESIGN.classes(); label++) {
            Volume one = views.get(0).get(label - 1);
            Volume other = views.get(views.size() - 1).get(label - 1);
            shares.put(List.of(Tissue.values()).get(label), Volume.of(grid, i -> (one.at(i) + other.at(i)) / 2));
        }
    }

    /** In logarithms, a coil's shading only shifts the values, and leaves their contrast alone. */
    public static List<Volume> inputs(Volume pre, Volume post, double level) {
        Grid grid = pre.grid();
        double floor = 0.04 * level;
        Volume nearby = levelNearby(pre, CONTRAST_MM);
        return List.of(
                Volume.of(grid, i -> 0.7 + 0.7 * Math.log((Math.max(0, pre.at(i)) + floor) / level)),
                Volume.of(
                        grid,
                        i -> 1.5
                                * Math.log(
                                        (Math.max(0, post.at(i)) + 3 * floor) / (Math.max(0, pre.at(i)) + 3 * floor))),
                Volume.of(grid, i -> 1.5 * (pre.at(i) - nearby.at(i)) / (nearby.at(i) + 2 * floor)));
    }

    /** The mean signal around each voxel. Weighted by itself, it leaves out the air. */
    public static Volume levelNearby(Volume pre, double reachMm) {
        Volume mean = Filters.gaussian(pre, reachMm);
        Volume square = Filters.gaussian(Volume.of(pre.grid(), i -> pre.at(i) * pre.at(i)), reachMm);
        return Volume.of(pre.grid(), i -> mean.at(i) > 0 ? square.at(i) / mean.at(i) : 0);
    }

    /** The signal of bright tissue, however much of the scan is air. */
    public static double levelOf(Volume pre) {
        double mean = Sample.thinned(pre.grid()).mapToDouble(pre::at).average().orElseThrow();
        return Math.max(
                Float.MIN_NORMAL,
                Sample.of(Sample.thinned(pre.grid()).mapToDouble(pre::at).filter(value -> value > mean))
                        .percentile(75));
    }

    /** Of any but air. */
    Volume of(Tissue... tissues) {
        var sum = new Volume(pre.grid());
        for (Tissue tissue : tissues) {
            float[] own = requireNonNull(shares.get(tissue)).voxels();
            for (int i = 0; i < own.length; i++) {
                sum.voxels()[i] += own[i];
            }
        }
        return sum;
    }

    /** Whether the network wavers between breast and chest over more than a chest wall's thickness, straight behind the point. */
    boolean isInDoubtBehind(Vector3 point) {
        Grid grid = pre.grid();
        Volume chest = requireNonNull(shares.get(Tissue.CHEST));
        Volume breast = of(Tissue.FAT, Tissue.GLAND);
        int column = Math.max(
                0, grid.indexAt(new Vector3(point.x(), grid.bounds().centre().y(), point.z())));
        return PIXEL_MM
                        * IntStream.range(0, grid.ny())
                                .map(y -> grid.index(grid.coordinate(column, 0), y, grid.coordinate(column, 2)))
                                .filter(i -> Math.min(chest.at(i), breast.at(i)) > 0.25)
                                .count()
                > MAX_DOUBT_MM;
    }

    private static synchronized SliceNetwork network() throws IOException {
        if (bundled == null) {
            try (InputStream weights = requireNonNull(TissueMaps.class.getResourceAsStream(FILE_NAME))) {
                bundled = new SliceNetwork(DESIGN, Weights.read(weights.readAllBytes()));
            }
        }
        return bundled;
    }
}
