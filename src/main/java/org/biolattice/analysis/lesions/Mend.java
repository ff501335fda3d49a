package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;

/** A reader's change to one outline. */
public sealed interface Mend {
    /** The new outline, on a block of the phases' grid that holds the old one too. */
    Mask applyTo(Mask outline, VolumeSource pre, VolumeSource post) throws IOException;

    /** As in "erasing part of" finding 2. */
    String verb();

    /** A round brush or eraser, drawn along the points within the acquired slice of the first. */
    record Stroke(List<Vector3> points, double radiusMm, boolean erases) implements Mend {
        private static final double MAX_RADIUS_MM = 25;

        public Stroke {
            if (points.isEmpty() || !(radiusMm >= 0 && radiusMm <= MAX_RADIUS_MM)) {
                throw new IllegalArgumentException("a stroke needs a point, and a radius from 0 to 25 mm");
            }
        }

        @Override
        public Mask applyTo(Mask outline, VolumeSource pre, VolumeSource post) {
            Grid scan = post.grid();
            List<Vector3> held = new ArrayList<>(outline.grid().bounds().corners());
            held.addAll(PatientBox.around(points)
                    .widened(radiusMm + scan.spacingMm(2))
                    .corners());
            Grid grid = scan.crop(scan.voxelsIn(PatientBox.around(held)));
            long slice = Math.round(grid.locate(points.get(0)).z());
            List<Vector3> path = points.stream()
                    .map(grid::locate)
                    .map(voxel -> grid.position(voxel.x(), voxel.y(), (double) slice))
                    .toList();
            Set<Integer> touched = path.stream().map(grid::indexAt).collect(Collectors.toSet());
            Mask stroke = Mask.ofCoordinates(
                    grid,
                    (x, y, z) -> z == slice
                            && (touched.contains(grid.index(x, y, z)) || isNear(path, grid.position(x, y, z))));
            return erases
                    ? outline.onto(grid).minus(stroke)
                    : outline.onto(grid).or(stroke);
        }

        @Override
        public String verb() {
            return erases ? "erasing part of" : "painting";
        }

        private boolean isNear(List<Vector3> path, Vector3 place) {
            for (int i = 0; i < path.size(); i++) {
                Vector3 from = path.get(Math.max(0, i - 1));
                Vector3 along = path.get(i).minus(from);
                double share = along.length() == 0 ? 0 : place.minus(from).dot(along) / along.dot(along);
                if (place.distanceTo(from.plus(along.times(Math.max(0, Math.min(1, share))))) <= radiusMm) {
                    return true;
                }
            }
            return false;
        }
    }

    /** Moves the threshold of the edge one step: to the median enhancement of the voxels just outside it, or just inside. */
    record Threshold(boolean grows) implements Mend {
        private static final double MAX_STEP_MM = 3;

        /** Below this share of the lesion's peak, an outline would grow into noise. */
        private static final double MIN_SHARE_OF_PEAK = 0.1;

        @Override
        public Mask applyTo(Mask outline, VolumeSource pre, VolumeSource post) throws IOException {
            Grid scan = post.grid();
            double voxelMm = Math.max(scan.spacingMm(0), scan.spacingMm(1));
            double stepMm = Math.max(MAX_STEP_MM, 1.1 * voxelMm);
            VoxelBox block = scan.voxelsIn(outline.grid().bounds().widened(2 * stepMm));
            Volume enhancement = Filters.gaussian(post.read(block).minus(pre.read(block)), Outline.DENOISING_MM);
            Mask lesion = outline.onto(enhancement.grid());
            Function<Mask, Sample> within = mask -> Sample.of(mask.indices().mapToDouble(enhancement::at));
            if (!grows) {
                double level = within.apply(lesion.surface()).median();
                Mask dim = lesion.minus(lesion.eroded(stepMm)).where(i -> enhancement.at(i) <= level);
                return lesion.minus(dim.connectedTo(dim.and(lesion.surface())));
            }
            double level = Math.max(
                    within.apply(lesion.dilated(1.1 * voxelMm).minus(lesion)).median(),
                    MIN_SHARE_OF_PEAK * within.apply(lesion).percentile(Outliner.PEAK_PERCENTILE));
            return lesion.dilated(stepMm)
                    .where(i -> lesion.has(i) || enhancement.at(i) >= level)
                    .connectedTo(lesion);
        }

        @Override
        public String verb() {
            return grows ? "growing" : "shrinking";
        }
    }
}
