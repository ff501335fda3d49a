package org.biolattice.analysis.alignment;

import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;

/** A smooth field of displacements: where the tissue at each place of one phase lies in another. Immutable. */
public final class Warp {
    /** The field is so smooth that it is worked out only at every so many voxels of a row. */
    private static final int STRIDE = 8;

    private final Grid nodes;
    private final List<Volume> componentsMm;
    private final double largestMm;

    /** Takes the three patient components, each a volume on the grid of nodes. */
    Warp(List<Volume> componentsMm) {
        this.componentsMm = List.copyOf(componentsMm);
        nodes = componentsMm.get(0).grid();
        largestMm = IntStream.range(0, nodes.voxelCount())
                .mapToDouble(
                        i -> Vector3.of(axis -> componentsMm.get(axis).at(i)).length())
                .max()
                .orElseThrow();
    }

    public void write(DataOutput out) throws IOException {
        for (int axis = 0; axis < 3; axis++) {
            out.writeInt(nodes.size(axis));
        }
        for (Vector3 vector : List.of(nodes.origin(), nodes.stepX(), nodes.stepY(), nodes.stepZ())) {
            for (double mm : vector.toArray()) {
                out.writeDouble(mm);
            }
        }
        for (Volume component : componentsMm) {
            for (float mm : component.voxels()) {
                out.writeFloat(mm);
            }
        }
    }

    /** What {@link #write} wrote. */
    public static Warp read(DataInputStream in) throws IOException {
        int[] sizes = {in.readInt(), in.readInt(), in.readInt()};
        double[] place = new double[12];
        for (int i = 0; i < place.length; i++) {
            place[i] = in.readDouble();
        }
        Grid nodes = Grid.of(axis -> sizes[axis], Vector3.of(place, 0), axis -> Vector3.of(place, 3 + 3 * axis));
        List<Volume> components = new ArrayList<>();
        for (int axis = 0; axis < 3; axis++) {
            FloatBuffer values = ByteBuffer.wrap(in.readNBytes(Float.BYTES * nodes.voxelCount()))
                    .asFloatBuffer();
            if (values.remaining() != nodes.voxelCount()) {
                throw new EOFException();
            }
            components.add(Volume.of(nodes, values::get));
        }
        return new Warp(components);
    }

    public Vector3 displacementMm(Vector3 position) {
        Vector3 at = nodes.locate(position);
        return Vector3.of(axis -> componentsMm.get(axis).sample(at.x(), at.y(), at.z()));
    }

    /** The other phase on a grid in the space of the first. It reads only what that needs. */
    public Volume pull(VolumeSource phase, Grid target) throws IOException {
        Grid reach = target.crop(target.all().widened(axis -> (int) Math.ceil(largestMm / target.spacingMm(axis))));
        Volume source = phase instanceof Volume whole ? whole : phase.read(Resampling.reach(reach, phase.grid()));
        var result = new Volume(target);
        // In the source's voxels, so that a row needs no further change of coordinates.
        List<Volume> moves = IntStream.range(0, 3)
                .mapToObj(axis -> {
                    Vector3 perMm = Vector3.of(component ->
                            source.grid().inVoxels(Plane.AXIAL.axis(component)).get(axis));
                    return Volume.of(
                            nodes,
                            i -> perMm.x() * componentsMm.get(0).at(i)
                                    + perMm.y() * componentsMm.get(1).at(i)
                                    + perMm.z() * componentsMm.get(2).at(i));
                })
                .toList();
        Vector3 step = source.grid().inVoxels(target.stepX());
        Vector3 nodeStep = nodes.inVoxels(target.stepX());
        IntStream.range(0, target.nz()).parallel().forEach(z -> {
            double[][] places = new double[3][(target.nx() - 1) / STRIDE + 2];
            for (int y = 0; y < target.ny(); y++) {
                Vector3 first = target.position(0, y, z);
                Vector3 start = source.grid().locate(first);
                Vector3 node = nodes.locate(first);
                for (int axis = 0; axis < 3; axis++) {
                    placeRow(places[axis], start.get(axis), step.get(axis), moves.get(axis), node, nodeStep);
                }
                sampleRow(source, places, result.voxels(), target.index(0, y, z), target.nx());
            }
        });
        return result;
    }

    private static void placeRow(
            double[] places, double start, double step, Volume move, Vector3 node, Vector3 nodeStep) {
        for (int n = 0, x = 0; n < places.length; n++, x += STRIDE) {
            places[n] = start
                    + x * step
                    + move.sample(
                            node.x() + x * nodeStep.x(), node.y() + x * nodeStep.y(), node.z() + x * nodeStep.z());
        }
    }

    private static void sampleRow(Volume source, double[][] places, float[] target, int row, int width) {
        for (int n = 0; n * STRIDE < width; n++) {
            double x = places[0][n];
            double y = places[1][n];
            double z = places[2][n];
            double stepX = (places[0][n + 1] - x) / STRIDE;
            double stepY = (places[1][n + 1] - y) / STRIDE;
            double stepZ = (places[2][n + 1] - z) / STRIDE;
            for (int i = n * STRIDE, end = Math.min(width, i + STRIDE); i < end; i++) {
                target[row + i] = source.sample(x, y, z);
                x += stepX;
                y += stepY;
                z += stepZ;
            }
        }
    }
}
