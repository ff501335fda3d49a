package org.biolattice.evaluation;

import java.io.IOException;
import java.util.Random;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analysis;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * A copy of the Duke lesion's enhancement, at a seeded place, size and strength in that study's healthy left breast.
 */
record Paste(Vector3 centre, double diameterMm, double strength, boolean againstChestWall) {

    /**
     * Where the left breast's tissue meets its pectoral muscle, read off the images; the wall slopes back toward the
     * side.
     */
    private static double chestWallY(double x, double z) {
        return 18 + 0.0035 * (x - 40) * (x - 40) + 0.002 * (z + 20) * (z + 20);
    }

    /** Every fifth touches the chest wall. The others lie anywhere inside an ellipsoid that is well within the skin. */
    static Paste draw(long seed) {
        var random = new Random(seed * 7919);
        random.nextDouble();
        double diameterMm = 6 * Math.pow(40.0 / 6, random.nextDouble());
        double strength = 0.6 + 0.4 * random.nextDouble();
        double radius = diameterMm / 2;
        if (seed % 5 == 0) {
            double x = 65 + 50 * random.nextDouble();
            double z = -45 + 50 * random.nextDouble();
            return new Paste(new Vector3(x, chestWallY(x, z) - radius, z), diameterMm, strength, true);
        }
        Vector3 unit = Vector3.of(axis -> random.nextGaussian()).unit().times(Math.cbrt(random.nextDouble()));
        return new Paste(
                new Vector3(
                        88 + (48 - radius) * unit.x(),
                        -Math.abs(unit.y()) * (118 - radius),
                        -27 + (46 - radius) * unit.z()),
                diameterMm,
                strength,
                false);
    }

    /** The lesion's enhancement, faded to nothing just outside it. */
    static Volume template(RealScan duke) throws IOException {
        Mask lesion = duke.truth().components().get(0).trimmed(5).filled();
        Volume enhancement = Resampling.onto(lesion.grid(), duke.phases().get(1))
                .minus(Resampling.onto(lesion.grid(), duke.phases().get(0)));
        Mask kept = lesion.opened(2).dilated(1.2);
        IntStream.range(0, enhancement.voxels().length)
                .filter(i -> !kept.has(i))
                .forEach(i -> enhancement.voxels()[i] = 0);
        return enhancement;
    }

    /** Takes the post-contrast phase, and returns it with the copy added. */
    Volume onto(Volume post, Volume template) {
        Mask lesion = Mask.of(template.grid(), i -> template.at(i) != 0);
        double scale = 2 * Math.cbrt(lesion.volumeMl() * 1000 * 3 / (4 * Math.PI)) / diameterMm;
        // Shrinking without smoothing would keep detail that the scanner could not have resolved.
        Volume source = Filters.gaussian(template, Math.max(0, 0.4 * (scale - 1)));
        Vector3 middle = lesion.centroid();
        var pasted = new Volume(post.grid(), post.voxels().clone());
        Grid block = post.grid().crop(post.grid().voxelsIn(new PatientBox(centre, centre).widened(diameterMm)));
        for (int i = 0; i < block.voxelCount(); i++) {
            Vector3 from = source.grid()
                    .locate(middle.plus(block.position(i).minus(centre).times(scale)));
            pasted.voxels()[post.grid().indexAt(block.position(i))] +=
                    (float) (strength * source.sample(from.x(), from.y(), from.z()));
        }
        return pasted;
    }

    boolean isFoundIn(Analysis analysis) {
        return analysis.lesions().stream()
                .anyMatch(lesion -> lesion.centroid().distanceTo(centre) < Math.max(4, diameterMm / 2));
    }
}
