package org.biolattice.analysis.lesions;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * Finds masses of about 5 to 10 mm, which are no thicker than a large vessel. The difference is that a mass fades in
 * every direction, while a vessel, a duct or a motion edge has one direction in which it goes on.
 */
final class Foci {
    /** A small mass is blurred, so its voxels show less than its true rise. */
    private static final double LEAST_VOXEL_RISE = 0.3;

    private static final double LEAST_RISE = 0.5;

    /** A ball of this radius fits in a mass of 5 mm. */
    private static final double CORE_RADIUS_MM = 1.7;

    /** The fall is measured this far out: just beyond the masses sought. */
    private static final double FALL_DISTANCE_MM = 4;

    /** The least fall against the greatest: 1 for a ball, a half for a 2:1 oval, less for a fork, 0 for a tube. */
    private static final double LEAST_ROUNDNESS = 0.45;

    /** The least fall must be clearly more than noise makes among a million voxels. */
    private static final double LEAST_FALL_OVER_NOISE = 2.5;

    /** A ball of 5 mm falls by this share of its own enhancement; the end or bend of a vessel by less. */
    private static final double LEAST_FALL_OVER_OWN = 0.14;

    private static final double REACH_MM = 6;

    /** A Fibonacci lattice spreads these evenly over a hemisphere. */
    private static final List<Vector3> DIRECTIONS = IntStream.range(0, 48)
            .mapToObj(i -> {
                double z = (i + 0.5) / 48;
                double angle = i * Math.PI * (3 - Math.sqrt(5));
                return new Vector3(Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z);
            })
            .toList();

    /** How much the bulk signal falls from a voxel, averaged over two opposite directions. */
    private record Fall(int voxel, double least, double greatest) {}

    private final Enhancement enhancement;
    private final List<Vector3> offsets;

    private Foci(Enhancement enhancement) {
        this.enhancement = enhancement;
        this.offsets = DIRECTIONS.stream()
                .map(direction -> enhancement.grid.inVoxels(direction.times(FALL_DISTANCE_MM)))
                .toList();
    }

    static List<Mask> in(Enhancement enhancement, Background background) {
        return new Foci(enhancement).find(background);
    }

    private List<Mask> find(Background background) {
        Grid grid = enhancement.grid;
        Mask rising = enhancement.risingBy(LEAST_VOXEL_RISE).minus(background.voxels());
        // Where voxels are coarse, a small mass is too few of them to hold any ball.
        Mask cores =
                enhancement.atLeastAVoxel(CORE_RADIUS_MM) > CORE_RADIUS_MM ? rising : rising.opened(CORE_RADIUS_MM);
        List<Fall> falls = cores.indices()
                .parallel()
                .mapToObj(this::fall)
                .filter(fall -> fall.least() > LEAST_FALL_OVER_NOISE * enhancement.noise)
                .sorted(Comparator.comparingDouble(Fall::least).reversed())
                .toList();
        List<Vector3> centres = new ArrayList<>();
        List<Mask> foci = new ArrayList<>();
        for (Fall fall : falls) {
            Vector3 centre = grid.position(fall.voxel());
            if (centres.stream().allMatch(other -> other.distanceTo(centre) > REACH_MM)) {
                centres.add(centre);
                Grid around = grid.crop(grid.voxelsIn(new PatientBox(centre, centre).widened(REACH_MM)));
                Mask near = cores.onto(around).where(i -> around.position(i).distanceTo(centre) <= REACH_MM);
                Mask focus = near.connectedTo(near.where(i -> i == around.indexAt(centre)));
                if (isMass(fall, focus)) {
                    foci.add(focus);
                }
            }
        }
        return foci;
    }

    private boolean isMass(Fall fall, Mask focus) {
        return fall.least() >= LEAST_ROUNDNESS * fall.greatest()
                && fall.least() >= LEAST_FALL_OVER_OWN * enhancement.strength(focus) * enhancement.strongest
                && enhancement.rise(focus) >= LEAST_RISE
                // Behind the breast, small round things are normal lymph nodes and the vessels of the ribs.
                && enhancement.shareIn(focus, enhancement.breast) > 0;
    }

    private Fall fall(int voxel) {
        Volume bulk = enhancement.bulk;
        Vector3 at = Vector3.of(axis -> bulk.grid().coordinate(voxel, axis));
        double least = Double.POSITIVE_INFINITY;
        double greatest = 0;
        for (Vector3 offset : offsets) {
            double ahead = bulk.sample(at.x() + offset.x(), at.y() + offset.y(), at.z() + offset.z());
            double behind = bulk.sample(at.x() - offset.x(), at.y() - offset.y(), at.z() - offset.z());
            least = Math.min(least, bulk.at(voxel) - (ahead + behind) / 2);
            greatest = Math.max(greatest, bulk.at(voxel) - (ahead + behind) / 2);
            if (least <= 0) {
                break;
            }
        }
        return new Fall(voxel, least, greatest);
    }
}
