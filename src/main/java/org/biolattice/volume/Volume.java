package org.biolattice.volume;

import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Voxels in memory, x fastest. */
public record Volume(Grid grid, float[] voxels) implements VolumeSource {
    public Volume {
        if (voxels.length != grid.voxelCount()) {
            throw new IllegalArgumentException(voxels.length + " voxels do not fill a grid of " + grid.voxelCount());
        }
    }

    /** A volume of zeros. */
    public Volume(Grid grid) {
        this(grid, new float[grid.voxelCount()]);
    }

    /** The value of each voxel by its flat index, worked out on all cores. */
    public static Volume of(Grid grid, IntToDoubleFunction value) {
        var volume = new Volume(grid);
        int sliceSize = grid.stride(2);
        IntStream.range(0, grid.nz()).parallel().forEach(z -> {
            for (int i = z * sliceSize; i < (z + 1) * sliceSize; i++) {
                volume.voxels[i] = (float) value.applyAsDouble(i);
            }
        });
        return volume;
    }

    public float at(int index) {
        return voxels[index];
    }

    public float at(int x, int y, int z) {
        return voxels[grid.index(x, y, z)];
    }

    /** Trilinear, at fractional voxel coordinates; beyond the edge, the edge's value. */
    public float sample(double x, double y, double z) {
        double cx = within(x, grid.nx());
        double cy = within(y, grid.ny());
        double cz = within(z, grid.nz());
        int index = grid.index((int) cx, (int) cy, (int) cz);
        float fx = (float) (cx - (int) cx);
        float fy = (float) (cy - (int) cy);
        float fz = (float) (cz - (int) cz);
        float near = bilinear(index, fx, fy);
        return fz == 0 ? near : near + fz * (bilinear(index + grid.stride(2), fx, fy) - near);
    }

    @Override
    public Volume read(VoxelBox block) {
        var crop = new Volume(grid.crop(block));
        int target = 0;
        for (int z = block.z0(); z < block.z1(); z++) {
            for (int y = block.y0(); y < block.y1(); y++, target += block.size(0)) {
                System.arraycopy(voxels, grid.index(block.x0(), y, z), crop.voxels, target, block.size(0));
            }
        }
        return crop;
    }

    public Volume minus(Volume other) {
        float[] difference = new float[voxels.length];
        for (int i = 0; i < difference.length; i++) {
            difference[i] = voxels[i] - other.voxels[i];
        }
        return new Volume(grid, difference);
    }

    public Volume times(double factor) {
        float[] scaled = new float[voxels.length];
        for (int i = 0; i < scaled.length; i++) {
            scaled[i] = (float) (voxels[i] * factor);
        }
        return new Volume(grid, scaled);
    }

    /** Permutes and flips the axes, without resampling, so that they run nearest to left, posterior and superior. */
    public Volume inPatientOrder() {
        return turnedToward(Plane.AXIAL::axis);
    }

    /** The same voxels on {@link Grid#turnedToward}. */
    public Volume turnedToward(IntFunction<Vector3> directions) {
        Grid wanted = grid.turnedToward(directions);
        if (wanted.equals(grid)) {
            return this;
        }
        int first = grid.indexAt(wanted.origin());
        int[] strides = IntStream.range(0, 3)
                .map(axis -> (int) Math.round(grid.inVoxels(wanted.step(axis)).dot(Vector3.of(grid::stride))))
                .toArray();
        var turned = new Volume(wanted);
        int target = 0;
        for (int z = 0; z < turned.grid.nz(); z++) {
            for (int y = 0; y < turned.grid.ny(); y++) {
                int row = first + z * strides[2] + y * strides[1];
                for (int x = 0; x < turned.grid.nx(); x++) {
                    turned.voxels[target++] = voxels[row + x * strides[0]];
                }
            }
        }
        return turned;
    }

    /** Plain comparisons, which are several times quicker than Math's. */
    private static double within(double coordinate, int size) {
        return coordinate < 0 ? 0 : coordinate > size - 1 ? size - 1 : coordinate;
    }

    private float bilinear(int index, float fx, float fy) {
        float upper = linear(index, fx);
        return fy == 0 ? upper : upper + fy * (linear(index + grid.nx(), fx) - upper);
    }

    private float linear(int index, float fx) {
        return fx == 0 ? voxels[index] : voxels[index] + fx * (voxels[index + 1] - voxels[index]);
    }
}
