package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** The places where the reference phase has a sharp pattern, at one scale, and how well another phase matches there. */
final class Landmarks {
    /** Patterns are of unit spread, and one that differs by this much is another structure, which counts half. */
    private static final double MISMATCH = 0.8;

    /** Of this many places, the one with the steepest pattern is kept. */
    private static final int DRAWS = 3;

    /** Two phases' patterns are never quite alike, so full Gauss-Newton steps fall short. Much longer ones would swing. */
    private static final double CAUTION = 0.8;

    private static final int NUMBERS = 10;

    private final double voxelMm;
    private final double tissueSignal;
    private final Grid grid;
    private final Grid nodes;
    private final int count;

    /** For each landmark: its place in voxels, its place among the nodes, its pattern's gradient per millimetre, and its value. */
    private final float[] packed;

    /** The nodes' axes are the reference's. */
    Landmarks(Volume reference, Mask tissue, double voxelMm, Grid nodes, double millilitresEach) throws IOException {
        this.voxelMm = voxelMm;
        this.nodes = nodes;
        Volume scaled = scaled(reference);
        grid = scaled.grid();
        int[] voxels = tissue.onto(grid).indices().toArray();
        tissueSignal = Sample.of(Arrays.stream(voxels).mapToDouble(scaled::at)).median();
        Volume pattern = LocalContrast.of(scaled, voxelMm, tissueSignal);
        count = (int) (voxels.length * grid.voxelMl() / millilitresEach);
        packed = new float[NUMBERS * count];
        var random = new Random(1);
        for (int n = 0; n < count; n++) {
            draw(n, pattern, voxels, random);
        }
    }

    /** The other phase lies on the reference's grid. */
    Volume patternOf(Volume phase) throws IOException {
        return LocalContrast.of(scaled(phase), voxelMm, tissueSignal);
    }

    /** Moves the field toward a better match, and returns the {@link #mismatch} that it had. */
    double pull(Volume pattern, ElasticField field, double stiffness) {
        double[] tensors = new double[9 * nodes.voxelCount()];
        double[] forces = new double[3 * nodes.voxelCount()];
        double mismatch = 0;
        var cell = new Cell();
        for (int at = 0; at < packed.length; at += NUMBERS) {
            double error = cell.error(at, pattern, field);
            double weight = 1 / (1 + error * error / (MISMATCH * MISMATCH));
            mismatch += 1 - weight;
            double alongX = packed[at + 6];
            double alongY = packed[at + 7];
            double alongZ = packed[at + 8];
            for (int corner = 0; corner < 8; corner++) {
                int first = 3 * cell.corners[corner];
                double share = weight * weight * cell.shares[corner];
                // Spelt out, since an analysis spends a tenth of its time here.
                addRow(tensors, forces, first, share * alongX, error, alongX, alongY, alongZ);
                addRow(tensors, forces, first + 1, share * alongY, error, alongX, alongY, alongZ);
                addRow(tensors, forces, first + 2, share * alongZ, error, alongX, alongY, alongZ);
            }
        }
        field.relax(tensors, forces, stiffness);
        return mismatch / Math.max(1, count);
    }

    private static void addRow(
            double[] tensors, double[] forces, int row, double share, double error, double x, double y, double z) {
        forces[row] -= share * error;
        double cautious = CAUTION * share;
        tensors[3 * row] += cautious * x;
        tensors[3 * row + 1] += cautious * y;
        tensors[3 * row + 2] += cautious * z;
    }

    /** From 0 for a perfect match toward 1 for none. */
    double mismatch(Volume pattern, ElasticField field) {
        var cell = new Cell();
        double total = 0;
        for (int at = 0; at < packed.length; at += NUMBERS) {
            double error = cell.error(at, pattern, field) / MISMATCH;
            total += error * error / (1 + error * error);
        }
        return total / Math.max(1, count);
    }

    private Volume scaled(Volume image) throws IOException {
        return voxelMm > 1.5 * image.grid().spacingMm(1) ? Resampling.coarsen(image, voxelMm) : image;
    }

    /** Places lie off the voxels' centres, so that no displacement is favoured by less blur. */
    private void draw(int n, Volume pattern, int[] voxels, Random random) {
        double steepest = -1;
        for (int attempt = 0; attempt < DRAWS; attempt++) {
            int voxel = voxels[(int) ((n + random.nextDouble()) * voxels.length / count)];
            Vector3 at = Vector3.of(axis -> grid.coordinate(voxel, axis) + random.nextDouble() - 0.5);
            var gradient = new Vector3(
                    (pattern.sample(at.x() + 0.5, at.y(), at.z()) - pattern.sample(at.x() - 0.5, at.y(), at.z()))
                            / grid.spacingMm(0),
                    (pattern.sample(at.x(), at.y() + 0.5, at.z()) - pattern.sample(at.x(), at.y() - 0.5, at.z()))
                            / grid.spacingMm(1),
                    (pattern.sample(at.x(), at.y(), at.z() + 0.5) - pattern.sample(at.x(), at.y(), at.z() - 0.5))
                            / grid.spacingMm(2));
            if (gradient.length() > steepest) {
                steepest = gradient.length();
                Vector3 among = nodes.locate(grid.position(at.x(), at.y(), at.z()));
                for (int axis = 0; axis < 3; axis++) {
                    packed[NUMBERS * n + axis] = (float) at.get(axis);
                    packed[NUMBERS * n + 3 + axis] =
                            (float) Math.max(0, Math.min(nodes.size(axis) - 1.001, among.get(axis)));
                    packed[NUMBERS * n + 6 + axis] = (float) gradient.get(axis);
                }
                packed[NUMBERS * n + 9] = pattern.sample(at.x(), at.y(), at.z());
            }
        }
    }

    /** The eight nodes around the landmark last looked at, and each one's share in it. */
    private final class Cell {
        final int[] corners = new int[8];
        final double[] shares = new double[8];
        private final double[] perMm = {1 / grid.spacingMm(0), 1 / grid.spacingMm(1), 1 / grid.spacingMm(2)};

        double error(int at, Volume pattern, ElasticField field) {
            int first = nodes.index((int) packed[at + 3], (int) packed[at + 4], (int) packed[at + 5]);
            double alongX = packed[at + 3] - (int) packed[at + 3];
            double alongY = packed[at + 4] - (int) packed[at + 4];
            double alongZ = packed[at + 5] - (int) packed[at + 5];
            double x = packed[at];
            double y = packed[at + 1];
            double z = packed[at + 2];
            for (int corner = 0; corner < 8; corner++) {
                corners[corner] = first + nodes.index(corner & 1, (corner >> 1) & 1, corner >> 2);
                shares[corner] = ((corner & 1) == 0 ? 1 - alongX : alongX)
                        * ((corner & 2) == 0 ? 1 - alongY : alongY)
                        * ((corner & 4) == 0 ? 1 - alongZ : alongZ);
                x += shares[corner] * field.displacements[3 * corners[corner]] * perMm[0];
                y += shares[corner] * field.displacements[3 * corners[corner] + 1] * perMm[1];
                z += shares[corner] * field.displacements[3 * corners[corner] + 2] * perMm[2];
            }
            return pattern.sample(x, y, z) - packed[at + 9];
        }
    }
}
