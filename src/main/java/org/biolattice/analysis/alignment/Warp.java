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
        IntStream.range(0, target.nz()).parallel().forEach(z -> {
            for (int y = 0; y < target.ny(); y++) {
                pullRow(source, result, y, z);
            }
        });
        return result;
    }

    private void pullRow(Volume source, Volume result, int y, int z) {
        Grid target = result.grid();
        int row = target.index(0, y, z);
        Vector3 from = placeIn(source.grid(), target.position(0, y, z));
        for (int first = 0; first < target.nx(); first += STRIDE) {
            Vector3 to = placeIn(source.grid(), target.position(first + STRIDE, y, z));
            Vector3 step = to.minus(from).times(1.0 / STRIDE);
            for (int n = 0; n < STRIDE && first + n < target.nx(); n++) {
                result.voxels()[row + first + n] =
                        source.sample(from.x() + n * step.x(), from.y() + n * step.y(), from.z() + n * step.z());
            }
            from = to;
        }
    }

    private Vector3 placeIn(Grid source, Vector3 position) {
        return source.locate(position.plus(displacementMm(position)));
    }
}
