package org.biolattice.analysis.alignment;

import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** How far tissue still lies from its place before contrast, in phases that are taken to be in line. */
public final class ResidualMotion {
    private static final double BESIDE_MM = 8;

    /** A fall counts from this share of the lesion's own rise, which noise does not reach. */
    private static final double FALL_SHARE = 0.2;

    /** Enhancement can pass for a shift, but only undoing a true one takes away most of what seems to get darker. */
    private static final double MAX_FALL_LEFT = 0.6;

    private ResidualMotion() {}

    /** The most over the search phase and the late one, within a box. A shift across thick slices cannot be told, and does not count. */
    public static double withinMm(PatientBox box, RunAligner.Aligned aligned) {
        Grid grid = aligned.pre().grid();
        VoxelBox block = grid.voxelsIn(box);
        if (block.isEmpty()) {
            return 0;
        }
        Volume pre = Filters.gaussian(aligned.pre().read(block), MotionCorrections.SMOOTHING_MM);
        var estimator =
                new MotionEstimator(pre, IntStream.range(0, pre.voxels().length).toArray());
        return Stream.of(aligned.post(), aligned.late())
                .filter(Objects::nonNull)
                .map(phase -> {
                    Volume moved = Filters.gaussian(phase.read(block), MotionCorrections.SMOOTHING_MM);
                    Vector3 shift = estimator.shiftMm(moved);

                    return fall(pre, moved, shift) < MAX_FALL_LEFT * fall(pre, moved, Vector3.ZERO)
                            ? shift
                            : Vector3.ZERO;
                })
                .mapToDouble(shift -> Vector3.of(axis -> grid.spacingMm(axis) > 3.5 ? 0 : shift.get(axis))
                        .length())
                .max()
                .orElseThrow();
    }

    private static double fall(Volume pre, Volume moved, Vector3 shiftMm) {
        Grid grid = pre.grid();
        Vector3 shift = grid.inVoxels(shiftMm);
        VoxelBox inside = VoxelBox.of(
                axis -> Math.max(0, (int) -Math.round(shift.get(axis))),
                axis -> grid.size(axis) - Math.max(0, (int) Math.round(shift.get(axis))));
        double sum = 0;
        for (int z = inside.z0(); z < inside.z1(); z++) {
            for (int y = inside.y0(); y < inside.y1(); y++) {
                for (int x = inside.x0(); x < inside.x1(); x++) {
                    double fall =
                            pre.at(grid.index(x, y, z)) - moved.sample(x + shift.x(), y + shift.y(), z + shift.z());
                    sum += fall > 0 ? fall * fall : 0;
                }
            }
        }
        return sum;
    }

    /** The share of the tissue beside a lesion whose signal falls. It shows motion that is too uneven to have one shift. */
    public static double shareFallen(Mask lesion, RunAligner.Aligned aligned, Mask tissue) {
        VoxelBox block = aligned.pre().grid().voxelsIn(lesion.grid().bounds().widened(BESIDE_MM));
        Volume pre = aligned.pre().read(block);
        Mask own = lesion.onto(pre.grid());
        Mask beside = own.dilated(BESIDE_MM).minus(own).and(tissue.onto(pre.grid()));
        return beside.isEmpty()
                ? 0
                : Stream.of(aligned.post(), aligned.late())
                        .filter(Objects::nonNull)
                        .mapToDouble(phase -> {
                            Volume change =
                                    Filters.gaussian(phase.read(block).minus(pre), MotionCorrections.SMOOTHING_MM);
                            double level = FALL_SHARE * Math.max(own.mean(change), own.mean(pre));
                            return (double) beside.where(i -> change.at(i) < -level)
                                            .count()
                                    / beside.count();
                        })
                        .max()
                        .orElseThrow();
    }
}
