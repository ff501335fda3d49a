package org.biolattice.analysis.breast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * Finds how far one breast has moved between two phases. It matches edges after local contrast has been evened out,
 * and gives little weight to those that disagree, so that enhancement does not pull the answer.
 */
final class MotionEstimator {
    private static final double REACH_MM = 10;
    private static final double FINEST_STEP_MM = 0.05;
    private static final int POINTS = 6000;
    private static final int COARSE_POINTS = 400;

    /** A smaller shift, or a smaller gain in the match, is not worth the blur of resampling. */
    private static final double LEAST_SHIFT_MM = 0.2;

    private static final double LEAST_IMPROVEMENT = 0.02;

    /** An edge is sampled this far to both of its sides. */
    private static final double HALF_EDGE_MM = 1.5;

    /** An edge in the reference: two points across it in voxel coordinates, and its contrast. */
    private record Edge(Vector3 dark, Vector3 bright, double contrast) {}

    private final Grid grid;
    private final double floor;
    private final List<Edge> edges;

    /** Takes smoothed volumes on one grid, and the voxels of the breast. */
    MotionEstimator(Volume reference, int[] breast) {
        grid = reference.grid();
        floor = 0.1
                        * Sample.of(Arrays.stream(breast).mapToDouble(reference::at))
                                .median()
                + Float.MIN_NORMAL;
        // Points off the voxel centres are interpolated at every shift alike, so that none is favoured by less blur.
        var random = new Random(1);
        List<Edge> candidates = new ArrayList<>();
        for (int i = 0; i < 8 * POINTS && breast.length > 0; i++) {
            int voxel = breast[random.nextInt(breast.length)];
            Vector3 at = Vector3.of(axis -> grid.coordinate(voxel, axis) + random.nextDouble() - 0.5);
            Vector3 gradient = Vector3.of(axis -> {
                Vector3 step = Vector3.of(other -> other == axis ? 1 : 0);
                return (value(reference, at, step) - value(reference, at, step.times(-1))) / grid.spacingMm(axis);
            });
            if (gradient.length() > 0) {
                Vector3 across = Vector3.of(axis -> gradient.unit().get(axis) * HALF_EDGE_MM / grid.spacingMm(axis));
                var edge = new Edge(at.minus(across), at.plus(across), 0);
                candidates.add(new Edge(edge.dark(), edge.bright(), contrast(reference, edge, Vector3.ZERO)));
            }
        }
        candidates.sort(Comparator.comparingDouble(Edge::contrast).reversed());
        edges = new ArrayList<>(candidates.subList(0, Math.min(POINTS, candidates.size())));
        Collections.shuffle(edges, random);
    }

    /** Where the reference's tissue lies in the other phase, relative to where it lay; zero if moving gains nothing. */
    Vector3 shiftMm(Volume moved) {
        if (edges.size() < COARSE_POINTS) {
            return Vector3.ZERO;
        }
        Grid search = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, Vector3.ZERO).widened(REACH_MM + 1), 2, 2);
        Vector3 start = IntStream.range(0, search.voxelCount())
                .parallel()
                .mapToObj(i -> Map.entry(search.position(i), mismatch(moved, search.position(i), COARSE_POINTS)))
                .min(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
        Vector3 shift = descend(moved, start);
        boolean better = mismatch(moved, shift, edges.size())
                < (1 - LEAST_IMPROVEMENT) * mismatch(moved, Vector3.ZERO, edges.size());
        return better && shift.length() >= LEAST_SHIFT_MM ? shift : Vector3.ZERO;
    }

    private Vector3 descend(Volume moved, Vector3 start) {
        Vector3 best = start;
        double least = mismatch(moved, best, edges.size());
        for (double stepMm = 1; stepMm >= FINEST_STEP_MM; ) {
            boolean improved = false;
            for (int direction = 0; direction < 6; direction++) {
                Vector3 trial = best.plus(Plane.AXIAL.axis(direction / 2).times(direction % 2 == 0 ? stepMm : -stepMm));
                double mismatch = mismatch(moved, trial, edges.size());
                if (mismatch < least && trial.length() < 2 * REACH_MM) {
                    best = trial;
                    least = mismatch;
                    improved = true;
                }
            }
            stepMm = improved ? stepMm : stepMm / 2;
        }
        return best;
    }

    private double mismatch(Volume moved, Vector3 shiftMm, int points) {
        Vector3 shift = grid.inVoxels(shiftMm);
        double total = 0;
        for (int i = 0; i < points; i++) {
            Edge edge = edges.get(i);
            // Geman-McClure: an edge that is a third stronger or weaker counts half, and none counts more than 1.
            double error = 3 * (contrast(moved, edge, shift) / edge.contrast() - 1);
            total += Double.isFinite(error) ? error * error / (1 + error * error) : 1;
        }
        return total;
    }

    /** Unchanged when both sides brighten by the same factor. */
    private double contrast(Volume volume, Edge edge, Vector3 shift) {
        double bright = value(volume, edge.bright(), shift);
        double dark = value(volume, edge.dark(), shift);
        return (bright - dark) / (Math.abs(bright) + Math.abs(dark) + floor);
    }

    private static double value(Volume volume, Vector3 at, Vector3 offset) {
        return volume.sample(at.x() + offset.x(), at.y() + offset.y(), at.z() + offset.z());
    }
}
