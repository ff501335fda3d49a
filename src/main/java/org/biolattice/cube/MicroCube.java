package org.biolattice.cube;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Npy;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/**
 * Three channels on a lattice of cells: the maximum of post, the variance of post, and the mean of post minus pre.
 *
 * @param values in the order channel, superior, posterior, left
 */
public record MicroCube(int size, float[] values) {
    public static final int CHANNELS = 3;

    /** Flips of the row axis and quarter turns in the axial plane make the square's eight symmetries. */
    public static final int SYMMETRIES = 8;

    public MicroCube {
        if (values.length != CHANNELS * size * size * size) {
            throw new IllegalArgumentException(values.length + " values do not fill a cube of size " + size);
        }
    }

    /** Weaves two crops that share a grid, stored in any orientation. */
    public static MicroCube weave(Volume preCrop, Volume postCrop, int size) {
        Volume pre = preCrop.inPatientOrder();
        Volume post = postCrop.inPatientOrder();
        Grid grid = post.grid();
        var cube = new MicroCube(size, new float[CHANNELS * size * size * size]);
        int cell = 0;
        for (int z = 0; z < size; z++) {
            for (int y = 0; y < size; y++) {
                for (int x = 0; x < size; x++) {
                    int[] at = {x, y, z};
                    var block = VoxelBox.of(
                            axis -> at[axis] * grid.size(axis) / size,
                            axis -> ((at[axis] + 1) * grid.size(axis) + size - 1) / size);
                    cube.fill(cell++, pre, post, block);
                }
            }
        }
        return cube;
    }

    public float at(int channel, int superior, int posterior, int left) {
        return values[((channel * size + superior) * size + posterior) * size + left];
    }

    /** A copy of one channel's cells. */
    public float[] channel(int channel) {
        int cells = size * size * size;
        return Arrays.copyOfRange(values, channel * cells, (channel + 1) * cells);
    }

    /** One of the {@link #SYMMETRIES}; number 0 changes nothing. */
    public MicroCube turned(int symmetry) {
        float[] turned = new float[values.length];
        for (int i = 0; i < turned.length; i++) {
            int column = (symmetry & 1) != 0 ? size - 1 - i % size : i % size;
            int row = (symmetry & 2) != 0 ? size - 1 - i / size % size : i / size % size;
            turned[i] =
                    values[i - i % (size * size) + ((symmetry & 4) != 0 ? column * size + row : row * size + column)];
        }
        return new MicroCube(size, turned);
    }

    /** With each axis in the place of the next, as if the scan's slices had lain another way. */
    public MicroCube rolled() {
        float[] rolled = new float[values.length];
        for (int i = 0; i < rolled.length; i++) {
            rolled[i] = at(i / (size * size * size), i / size % size, i % size, i / (size * size) % size);
        }
        return new MicroCube(size, rolled);
    }

    public void write(OutputStream out) throws IOException {
        Npy.writeHeader(out, CHANNELS, size, size, size);
        Npy.writeValues(out, values);
    }

    private void fill(int cell, Volume pre, Volume post, VoxelBox voxels) {
        double maximum = Double.NEGATIVE_INFINITY;
        double sum = 0;
        double squares = 0;
        double preSum = 0;
        for (int z = voxels.z0(); z < voxels.z1(); z++) {
            for (int y = voxels.y0(); y < voxels.y1(); y++) {
                for (int x = voxels.x0(); x < voxels.x1(); x++) {
                    double value = post.at(x, y, z);
                    maximum = Math.max(maximum, value);
                    sum += value;
                    squares += value * value;
                    preSum += pre.at(x, y, z);
                }
            }
        }
        int count = voxels.size(0) * voxels.size(1) * voxels.size(2);
        double mean = sum / count;
        int channelLength = values.length / CHANNELS;
        values[cell] = (float) maximum;
        values[channelLength + cell] = (float) Math.max(0, squares / count - mean * mean);
        values[2 * channelLength + cell] = (float) (mean - preSum / count);
    }
}
