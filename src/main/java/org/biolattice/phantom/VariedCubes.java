package org.biolattice.phantom;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;

/** Labelled cubes from {@link VariedWoman varied women}: a lesion against heart, liver, upper chest and healthy breast. */
public final class VariedCubes {
    /** Finer voxels than this across a box would change its cube little, and take long to paint. */
    private static final int MAX_VOXELS_ACROSS = 80;

    private final SeededRandom draws;
    private final VariedWoman woman;
    private final Recipe recipe;
    private final List<LabelledCube> cubes = new ArrayList<>();

    private VariedCubes(long seed, Recipe recipe) {
        draws = new SeededRandom(seed, "cubes");
        woman = new VariedWoman(1, true, draws);
        this.recipe = recipe;
    }

    public static List<LabelledCube> weave(long firstSeed, int women, Recipe recipe) throws IOException {
        List<Long> seeds =
                LongStream.range(firstSeed, firstSeed + women).boxed().toList();
        return ParallelTasks.map(seeds, seed -> new VariedCubes(seed, recipe).ofOneWoman()).stream()
                .flatMap(List::stream)
                .toList();
    }

    private List<LabelledCube> ofOneWoman() throws IOException {
        Mass mass = woman.masses.get(0);
        VariedScan scan = scanAround(woman.placeOf(mass), 4.5 * mass.meanRadiusMm() + 10);
        Mask lesion = Mask.of(scan.lesions().grid(), i -> scan.lesions().at(i) > 0.4);
        if (!lesion.isEmpty()) {
            PatientBox box = PhantomCubes.jittered(lesion.trimmed(0).grid().bounds(), draws);
            add(scan, recipe.crop(lesion.grid().voxelsIn(box), lesion.grid()), true);
        }
        addOtherTissue(woman.chest.heartCentre().plus(draws.direction().times(draws.between(0, 35))), 20, 190);
        if (draws.chance(0.6)) {
            addOtherTissue(
                    new Vector3(draws.between(-110, 110), draws.between(35, 90), draws.between(-110, 120)), 15, 150);
        } else {
            addOtherTissue(woman.placeIn(mass.side() == Side.LEFT ? Side.RIGHT : Side.LEFT, draws), 15, 90);
        }
        return cubes;
    }

    /** The sides are those of the crop, with its halo. */
    private void addOtherTissue(Vector3 centre, double minSideMm, double maxSideMm) throws IOException {
        VariedScan scan = scanAround(centre, draws.scaleBetween(minSideMm, maxSideMm));
        Grid grid = scan.pre().grid();
        if (Mask.of(grid, i -> scan.lesions().at(i) > 0).isEmpty()) {
            add(scan, grid.all(), false);
        }
    }

    /** Some scans have only a few thick slices, as a trial's windows do, so that thick slices speak for neither class. */
    private VariedScan scanAround(Vector3 centre, double sideMm) {
        double pixelMm = Math.max(draws.between(0.6, 1.3), sideMm / MAX_VOXELS_ACROSS);
        double sliceMm = draws.chance(0.3) ? sideMm / draws.between(5, 12) : pixelMm * draws.between(1.2, 3);
        Plane plane = draws.oneOf(List.of(Plane.AXIAL, Plane.AXIAL, Plane.SAGITTAL));
        return VariedScan.of(
                woman, plane.gridOver(new PatientBox(centre, centre).widened(sideMm / 2), pixelMm, sliceMm), draws);
    }

    private void add(VariedScan scan, VoxelBox crop, boolean lesion) throws IOException {
        if (!crop.isEmpty()) {
            cubes.add(new LabelledCube(
                    MicroCube.weave(scan.pre().read(crop), scan.early().read(crop), recipe.size()), lesion));
        }
    }
}
