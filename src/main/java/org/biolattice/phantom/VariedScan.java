package org.biolattice.phantom;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.anatomy.Tissue;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * A {@link VariedWoman} in a scanner with faults of its own: shading, uneven noise, halos, ghosts, blanked corners and motion.
 *
 * @param tissues each {@link Tissue}'s share of each voxel
 * @param lesions their share of each voxel
 */
public record VariedScan(Volume pre, Volume early, Volume late, List<Volume> tissues, Volume lesions) {
    /** An axial or sagittal slice anywhere from the belly to the neck, with the front at the top. It may cut the breasts off. */
    public static VariedScan ofChest(long seed, int maxSide, double pixelMm) {
        var draws = new SeededRandom(seed, "chest");
        var woman = new VariedWoman(draws.oneOf(List.of(0, 1, 1, 2)), false, draws);
        double stepMm = pixelMm * draws.between(0.88, 1.12);
        int width = draws.chance(0.75) ? maxSide : (int) draws.between(0.4 * maxSide, maxSide);
        int height = draws.chance(0.65) ? maxSide : (int) draws.between(0.45 * maxSide, maxSide);
        boolean axial = draws.chance(0.55);
        Vector3 inBreast = woman.placeIn(draws.oneOf(List.of(Side.values())), draws);
        Vector3 through = !woman.masses.isEmpty() && draws.chance(0.3)
                ? woman.placeOf(woman.masses.get(0))
                : draws.chance(0.7) ? inBreast : new Vector3(draws.between(-175, 175), 0, draws.between(-125, 135));
        double middle = width < maxSide && axial ? inBreast.x() : draws.between(-1, 1) * (axial ? 60 : 30);
        double front = woman.frontMm() - (draws.chance(0.8) ? draws.between(-15, 35) : draws.between(45, 110));
        Vector3 along = Plane.AXIAL.axis(axial ? 0 : 2).times(draws.chance(axial ? 0.5 : 0.9) ? stepMm : -stepMm);
        Vector3 centre = axial ? new Vector3(middle, front, through.z()) : new Vector3(through.x(), front, middle);
        Vector3 back = new Vector3(0, stepMm, 0);
        var grid = new Grid(
                width,
                height,
                1,
                centre.minus(along.times(width / 2.0)),
                along,
                back,
                along.unit().cross(back));
        return of(woman, grid, draws);
    }

    /** A square in any plane, through a lesion or elsewhere in or behind a breast. */
    public static VariedScan ofBreast(long seed, int side, double pixelMm) {
        var draws = new SeededRandom(seed, "breast");
        var woman = new VariedWoman(draws.oneOf(List.of(0, 0, 0, 1, 2, 3)), true, draws);
        Vector3 centre = !woman.masses.isEmpty()
                ? woman.placeOf(woman.masses.get(0))
                : draws.chance(0.55)
                        ? woman.placeIn(draws.oneOf(List.of(Side.values())), draws)
                        : new Vector3(draws.between(-90, 110), draws.between(10, 70), draws.between(-70, 80));
        Plane plane = draws.oneOf(List.of(Plane.AXIAL, Plane.AXIAL, Plane.SAGITTAL, Plane.CORONAL));
        Grid cube = plane.gridOver(new PatientBox(centre, centre).widened(side * pixelMm / 2), pixelMm, pixelMm);
        return of(woman, cube.crop(cube.all().slices(cube.nz() / 2, cube.nz() / 2 + 1)), draws);
    }

    /** Both breasts in axial slices, or one in sagittal ones, with up to three lesions. */
    public static VariedScan ofStudy(long seed, double pixelMm) {
        var draws = new SeededRandom(seed, "study");
        var woman = new VariedWoman(draws.oneOf(List.of(0, 1, 2, 3, 3)), true, draws);
        boolean axial = draws.chance(0.8);
        var field =
                new PatientBox(new Vector3(axial ? -170 : 15, woman.frontMm() - 25, -80), new Vector3(170, 110, 110));
        return of(woman, (axial ? Plane.AXIAL : Plane.SAGITTAL).gridOver(field, pixelMm, draws.between(1.8, 3)), draws);
    }

    public Volume share(Tissue tissue) {
        return tissues.get(List.of(Tissue.values()).indexOf(tissue));
    }

    static VariedScan of(VariedWoman woman, Grid grid, SeededRandom draws) {
        List<Volume> tissues = Stream.generate(() -> new Volume(grid))
                .limit(Tissue.values().length)
                .toList();
        var ideal = new VariedScan(new Volume(grid), new Volume(grid), new Volume(grid), tissues, new Volume(grid));
        double edgeMm = grid.spacingMm(0) * draws.between(1, 1.6);
        Fields.Field shading = Fields.of(draws.between(50, 140), draws);
        double unevenness = draws.between(0.1, 1.3);
        double reachMm = draws.scaleBetween(25, 500);
        double lengthMm = draws.scaleBetween(90, 400);
        double fadesFrom = draws.between(-70, 30);
        // Some collections keep enhancement only where it passes a threshold.
        double least = draws.chance(0.15) ? draws.between(0.2, 0.7) : 0;
        IntStream.range(0, grid.nz()).parallel().forEach(z -> {
            var voxel = new Mixture(edgeMm);
            for (int i = z * grid.stride(2); i < (z + 1) * grid.stride(2); i++) {
                Vector3 p = grid.position(i);
                woman.paint(p, voxel);
                for (int tissue = 0; tissue < tissues.size(); tissue++) {
                    tissues.get(tissue).voxels()[i] = (float) voxel.tissues[tissue];
                }
                if (voxel.pre > 0) {
                    double gain = Math.exp(unevenness * shading.at(p))
                            / (1 + Math.pow(Math.max(0, p.y() - fadesFrom) / reachMm, 2))
                            / (1 + Math.pow(p.z() / lengthMm, 2));
                    boolean kept = voxel.early >= (1 + least) * voxel.pre;
                    ideal.pre.voxels()[i] = (float) (gain * voxel.pre);
                    ideal.early.voxels()[i] = (float) (gain * (kept ? voxel.early : voxel.pre));
                    ideal.late.voxels()[i] = (float) (gain * (kept ? voxel.late : voxel.pre));
                    ideal.lesions.voxels()[i] = (float) voxel.lesion;
                }
            }
        });
        var faults = new ScannerFaults(grid, woman.chest::isInHeart, draws);
        return new VariedScan(
                faults.measured(ideal.pre, true),
                faults.measured(ideal.early, false),
                faults.measured(ideal.late, true),
                tissues,
                ideal.lesions);
    }
}
