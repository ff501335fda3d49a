package org.biolattice.analysis.measures;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.analysis.surface.DepthMap;
import org.biolattice.text.Labelled;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Where a lesion lies in its breast. Distances are from its nearest edge, and absent where the scan does not show the
 * landmark.
 *
 * @param fromNipple to its centroid, along the patient's axes
 * @param clockHour facing the patient, so 3 is her left in both breasts; absent for a central lesion
 */
public record Position(
        @Nullable Vector3 fromNipple,
        @Nullable Integer clockHour,
        @Nullable Quadrant quadrant,
        @Nullable Depth depth,
        @Nullable Double nippleMm,
        @Nullable Double skinMm,
        @Nullable Double chestWallMm) {
    /** Nearer than this to the line straight behind the nipple, an hour would be noise. */
    private static final double CENTRAL_MM = 10;

    /** A tip this near the side of the scan is where the breast was cut, and no nipple. */
    private static final double EDGE_MM = 5;

    private static final int MOST_EDGE_POINTS = 3000;

    public enum Quadrant {
        UPPER_OUTER,
        UPPER_INNER,
        LOWER_OUTER,
        LOWER_INNER,
        CENTRAL;

        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    /** In thirds, from the nipple to the chest wall. */
    public enum Depth implements Labelled {
        ANTERIOR,
        MIDDLE,
        POSTERIOR
    }

    public static Position of(Mask lesion, BodyParts parts) {
        Breasts breasts = parts.breasts();
        Vector3 centroid = lesion.centroid();
        Side side = breasts.sideOf(centroid);
        Mask surface = lesion.surface();
        int[] voxels = surface.indices().toArray();
        int step = voxels.length / MOST_EDGE_POINTS + 1;
        List<Vector3> edge = IntStream.iterate(0, i -> i < voxels.length, i -> i + step)
                .mapToObj(i -> lesion.grid().position(voxels[i]))
                .toList();
        Double skinMm = distanceMm(edge, centroid, parts.skinSurface());
        Double wallMm = edge.stream().anyMatch(point -> depthToWallMm(point, parts.wall()) <= 0)
                ? Double.valueOf(0)
                : distanceMm(edge, centroid, parts.wall().points());
        Optional<Vector3> nipple = breasts.nippleOn(side).filter(tip -> isInView(tip, breasts.grid()));
        if (nipple.isEmpty()) {
            return new Position(null, null, null, null, null, skinMm, wallMm);
        }
        Vector3 offset = centroid.minus(nipple.get());
        boolean central = Math.hypot(offset.x(), offset.z()) < CENTRAL_MM;
        double breastDepthMm = depthToWallMm(nipple.get(), parts.wall());
        int hour = Math.floorMod(Math.round(Math.toDegrees(Math.atan2(offset.x(), offset.z())) / 30) - 1, 12) + 1;
        Quadrant quadrant = central ? Quadrant.CENTRAL : quadrantOf(offset, side);
        int third = (int) Math.max(0, Math.min(2, 3 * offset.y() / breastDepthMm));
        Depth depth = breastDepthMm > 0 ? Depth.values()[third] : null;
        Double nippleMm = distanceMm(edge, centroid, List.of(nipple.get()));
        return new Position(offset, central ? null : hour, quadrant, depth, nippleMm, skinMm, wallMm);
    }

    private static Quadrant quadrantOf(Vector3 fromNipple, Side side) {
        boolean outer = fromNipple.x() * side.sign() > 0;
        return fromNipple.z() > 0
                ? (outer ? Quadrant.UPPER_OUTER : Quadrant.UPPER_INNER)
                : (outer ? Quadrant.LOWER_OUTER : Quadrant.LOWER_INNER);
    }

    private static boolean isInView(Vector3 tip, Grid grid) {
        Vector3 at = grid.locate(tip);
        return IntStream.of(0, 2)
                .allMatch(axis ->
                        Math.min(at.get(axis), grid.size(axis) - 1 - at.get(axis)) * grid.spacingMm(axis) > EDGE_MM);
    }

    /** Straight back from the point; NaN where there is no wall. */
    private static double depthToWallMm(Vector3 point, DepthMap wall) {
        Vector3 at = wall.grid().locate(point);
        return wall.at((int) Math.round(at.x()), (int) Math.round(at.z()))
                - at.y() * wall.grid().spacingMm(1);
    }

    /** Only the landmarks that can be the nearest are tried against each point of the edge. */
    private static @Nullable Double distanceMm(List<Vector3> edge, Vector3 centroid, List<Vector3> landmarks) {
        if (landmarks.isEmpty()) {
            return null;
        }
        Vector3 nearest = Collections.min(landmarks, Comparator.comparingDouble(centroid::distanceTo));
        double best = edge.stream().mapToDouble(nearest::distanceTo).min().orElseThrow();
        double radius = edge.stream().mapToDouble(centroid::distanceTo).max().orElseThrow();
        for (Vector3 landmark : landmarks) {
            if (landmark.distanceTo(centroid) - radius < best) {
                for (Vector3 point : edge) {
                    double distance = landmark.distanceTo(point);
                    best = distance < best ? distance : best;
                }
            }
        }
        return best;
    }
}
