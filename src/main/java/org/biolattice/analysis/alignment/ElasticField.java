package org.biolattice.analysis.alignment;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * Displacements on a coarse lattice that resists bending. Shifts, turns and even stretches cost it nothing, so it
 * follows those far from any evidence, but it cannot pinch a lesion.
 */
final class ElasticField {
    private static final int SOLVER_STEPS = 25;

    /** Holds nodes that neither evidence nor neighbours do. */
    private static final double DAMPING = 1e-3;

    final Grid nodes;

    /** Three for each node, in millimetres along the lattice's own axes. */
    final double[] displacements;

    ElasticField(Grid nodes, Function<Vector3, Vector3> start) {
        this.nodes = nodes;
        displacements = new double[3 * nodes.voxelCount()];
        for (int node = 0; node < nodes.voxelCount(); node++) {
            Vector3 steps = nodes.inVoxels(start.apply(nodes.position(node)));
            for (int axis = 0; axis < 3; axis++) {
                displacements[3 * node + axis] = steps.get(axis) * nodes.spacingMm(axis);
            }
        }
    }

    Warp toWarp() {
        return new Warp(IntStream.range(0, 3)
                .mapToObj(component -> Volume.of(
                        nodes,
                        node -> IntStream.range(0, 3)
                                .mapToDouble(axis -> displacements[3 * node + axis]
                                        * nodes.step(axis).unit().get(component))
                                .sum()))
                .toList());
    }

    /**
     * One Gauss-Newton step, solved by conjugate gradients.
     *
     * @param tensors nine for each node: how sharply the images fix it in each direction
     * @param forces three for each node: where the images pull it
     */
    void relax(double[] tensors, double[] forces, double stiffness) {
        double[] residual = forces.clone();
        addBending(displacements, -stiffness, residual);
        double[] scale = new double[residual.length];
        Arrays.setAll(scale, i -> 1 / (tensors[i / 3 * 9 + i % 3 * 4] + 18 * stiffness));
        double[] direction = new double[residual.length];
        double previous = 1;
        for (int step = 0; step < SOLVER_STEPS; step++) {
            double size = 0;
            for (int i = 0; i < residual.length; i++) {
                size += residual[i] * residual[i] * scale[i];
            }
            if (size == 0) {
                return;
            }
            for (int i = 0; i < residual.length; i++) {
                direction[i] = residual[i] * scale[i] + size / previous * direction[i];
            }
            previous = size;
            double[] response = response(direction, tensors, stiffness);
            double curvature = 0;
            for (int i = 0; i < residual.length; i++) {
                curvature += direction[i] * response[i];
            }
            for (int i = 0; i < residual.length; i++) {
                displacements[i] += size / curvature * direction[i];
                residual[i] -= size / curvature * response[i];
            }
        }
    }

    private double[] response(double[] move, double[] tensors, double stiffness) {
        double[] response = new double[move.length];
        for (int i = 0; i < move.length; i++) {
            int node = i - i % 3;
            response[i] = tensors[3 * i] * move[node]
                    + tensors[3 * i + 1] * move[node + 1]
                    + tensors[3 * i + 2] * move[node + 2]
                    + DAMPING * stiffness * move[i];
        }
        addBending(move, stiffness, response);
        return response;
    }

    /** The gradient of the squared second differences along each axis. */
    private void addBending(double[] field, double weight, double[] total) {
        for (int axis = 0; axis < 3; axis++) {
            int stride = 3 * nodes.stride(axis);
            int run = stride * nodes.size(axis);
            for (int start = 0; start < field.length; start += run) {
                for (int i = start + stride; i < start + run - stride; i++) {
                    double bend = weight * (field[i - stride] - 2 * field[i] + field[i + stride]);
                    total[i - stride] += bend;
                    total[i] -= 2 * bend;
                    total[i + stride] += bend;
                }
            }
        }
    }
}
