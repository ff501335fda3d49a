package org.biolattice.analysis.alignment;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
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
    private record Edge(Vector3 dark, Vector3 bright, double contrast) {
        static final int NUMBERS = 7;

        /** Flat and in the order in which the volume lies in memory, since the search is bound by the cache. */
        static double[] packed(List<Edge> edges) {
            List<Edge> sorted = new ArrayList<>(edges);
            sorted.sort(Comparator.<Edge>comparingInt(edge -> (int) edge.dark().z())
                    .thenComparingDouble(edge -> edge.dark().y()));
            DoubleBuffer packed = DoubleBuffer.allocate(NUMBERS * edges.size());
            sorted.forEach(edge ->
                    packed.put(edge.dark.toArray()).put(edge.bright.toArray()).put(edge.contrast));
            return packed.array();
        }
    }

    private final Grid grid;
    private final double floor;
    private final double[] edges;
    private final double[] coarseEdges;

    /** Takes smoothed volumes on one grid, and the voxels of the breast. */
    MotionEstimator(Volume reference, int[] breast) {
        grid = reference.grid();
        floor = 0.1
                        * Sample.of(Arrays.stream(breast).mapToDouble(reference::at))
                                .median()
                + Float.MIN_NORMAL;
        // Points off the voxel centres are interpolated at every shift alike, so that none is favoured by less blur.
        var random = new Random(1);
        Vector3 spacing = Vector3.of(grid::spacingMm);
        List<Edge> candidates = new ArrayList<>();
        for (int i = 0; i < 8 * POINTS && breast.length > 0; i++) {
            int voxel = breast[random.nextInt(breast.length)];
            var at = new Vector3(
                    grid.coordinate(voxel, 0) + random.nextDouble() - 0.5,
                    grid.coordinate(voxel, 1) + random.nextDouble() - 0.5,
                    grid.coordinate(voxel, 2) + random.nextDouble() - 0.5);
            double x = difference(reference, at, 1, 0, 0) / spacing.x();
            double y = difference(reference, at, 0, 1, 0) / spacing.y();
            double z = difference(reference, at, 0, 0, 1) / spacing.z();
            double length = Math.sqrt(x * x + y * y + z * z);
            if (length > 0) {
                Vector3 across =
                        new Vector3(x / spacing.x(), y / spacing.y(), z / spacing.z()).times(HALF_EDGE_MM / length);
                Vector3 dark = at.minus(across);
                Vector3 bright = at.plus(across);
                candidates.add(new Edge(
                        dark,
                        bright,
                        contrast(
                                reference.sample(dark.x(), dark.y(), dark.z()),
                                reference.sample(bright.x(), bright.y(), bright.z()))));
            }
        }
        double weakest = Sample.of(candidates.stream().mapToDouble(Edge::contrast))
                .percentile(Math.max(0, 100 - 100.0 * POINTS / Math.max(1, candidates.size())));
        List<Edge> strongest = candidates.stream()
                .filter(edge -> edge.contrast() >= weakest)
                .sorted(Comparator.comparingDouble(Edge::contrast).reversed())
                .limit(POINTS)
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(strongest, random);
        edges = Edge.packed(strongest);
        coarseEdges = Edge.packed(strongest.subList(0, Math.min(COARSE_POINTS, strongest.size())));
    }

    /** Where the reference's tissue lies in the other phase, relative to where it lay; zero if moving gains nothing. */
    Vector3 shiftMm(Volume moved) {
        if (edges.length < Edge.NUMBERS * COARSE_POINTS) {
            return Vector3.ZERO;
        }
        Grid search = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, Vector3.ZERO).widened(REACH_MM + 1), 2, 2);
        // Most shifts are given up after a few edges, once they are worse than staying put or than the best so far.
        double least = Math.nextUp(mismatch(moved, Vector3.ZERO, coarseEdges, Double.MAX_VALUE));
        Vector3 start = Vector3.ZERO;
        for (int i = 0; i < search.voxelCount(); i++) {
            double mismatch = mismatch(moved, search.position(i), coarseEdges, least);
            if (mismatch < least) {
                least = mismatch;
                start = search.position(i);
            }
        }
        Vector3 shift = descend(moved, start);
        boolean better = mismatch(moved, shift, edges, Double.MAX_VALUE)
                < (1 - LEAST_IMPROVEMENT) * mismatch(moved, Vector3.ZERO, edges, Double.MAX_VALUE);
        return better && shift.length() >= LEAST_SHIFT_MM ? shift : Vector3.ZERO;
    }

    private Vector3 descend(Volume moved, Vector3 start) {
        Vector3 best = start;
        double least = mismatch(moved, best, edges, Double.MAX_VALUE);
        // The least only falls, so no shift is worth a second try.
        Set<Vector3> tried = new HashSet<>(Set.of(start));
        for (double stepMm = 1; stepMm >= FINEST_STEP_MM; ) {
            boolean improved = false;
            for (int direction = 0; direction < 6; direction++) {
                Vector3 trial = best.plus(Plane.AXIAL.axis(direction / 2).times(direction % 2 == 0 ? stepMm : -stepMm));
                double mismatch = tried.add(trial) ? mismatch(moved, trial, edges, least) : least;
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

    /** The sum stops once it reaches the bound, since it can only grow. */
    private double mismatch(Volume moved, Vector3 shiftMm, double[] packed, double bound) {
        Vector3 shift = grid.inVoxels(shiftMm);
        double total = 0;
        for (int i = 0; i < packed.length && total < bound; i += Edge.NUMBERS) {
            double dark = moved.sample(packed[i] + shift.x(), packed[i + 1] + shift.y(), packed[i + 2] + shift.z());
            double bright =
                    moved.sample(packed[i + 3] + shift.x(), packed[i + 4] + shift.y(), packed[i + 5] + shift.z());
            // Geman-McClure: an edge that is a third stronger or weaker counts half, and none counts more than 1.
            double error = 3 * (contrast(dark, bright) / packed[i + 6] - 1);
            total += Double.isFinite(error) ? error * error / (1 + error * error) : 1;
        }
        return total;
    }

    /** Unchanged when both sides brighten by the same factor. */
    private double contrast(double dark, double bright) {
        return (bright - dark) / (Math.abs(bright) + Math.abs(dark) + floor);
    }

    private static double difference(Volume volume, Vector3 at, int x, int y, int z) {
        return (double) volume.sample(at.x() + x, at.y() + y, at.z() + z)
                - volume.sample(at.x() - x, at.y() - y, at.z() - z);
    }
}
