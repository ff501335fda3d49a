package org.biolattice.volume;

import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where voxels lie in the patient. Index x counts columns and varies fastest, y counts rows and z slices.
 *
 * @param origin the centre of the first voxel
 */
public record Grid(int nx, int ny, int nz, Vector3 origin, Vector3 stepX, Vector3 stepY, Vector3 stepZ) {
    /** Headers round positions, so grids that agree to this share of a voxel are the same grid. */
    private static final double SAME_PLACE_VOXELS = 0.02;

    public Grid {
        if (nx < 1 || ny < 1 || nz < 1 || !(Math.abs(stepX.cross(stepY).dot(stepZ)) > 0)) {
            throw new IllegalArgumentException("a grid needs voxels, and three independent axes");
        }
    }

    public static Grid of(IntUnaryOperator size, Vector3 origin, IntFunction<Vector3> step) {
        int[] n = IntStream.range(0, 3).map(size).toArray();
        return new Grid(n[0], n[1], n[2], origin, step.apply(0), step.apply(1), step.apply(2));
    }

    public int size(int axis) {
        return axis == 0 ? nx : axis == 1 ? ny : nz;
    }

    public Vector3 step(int axis) {
        return axis == 0 ? stepX : axis == 1 ? stepY : stepZ;
    }

    public double spacingMm(int axis) {
        return step(axis).length();
    }

    /** How far apart neighbours along the axis are in a flat array. */
    public int stride(int axis) {
        return axis == 0 ? 1 : axis == 1 ? nx : nx * ny;
    }

    public int voxelCount() {
        return Math.toIntExact((long) nx * ny * nz);
    }

    public double voxelMl() {
        return Math.abs(stepX.cross(stepY).dot(stepZ)) / 1000;
    }

    public int index(int x, int y, int z) {
        return (z * ny + y) * nx + x;
    }

    /** One coordinate of a flat index. */
    public int coordinate(int index, int axis) {
        return index / stride(axis) % size(axis);
    }

    /** The flat index of the voxel so many steps along an axis, or -1 outside the grid. */
    public int neighbour(int index, int axis, int steps) {
        int at = coordinate(index, axis) + steps;
        return at < 0 || at >= size(axis) ? -1 : index + steps * stride(axis);
    }

    public VoxelBox all() {
        return new VoxelBox(0, 0, 0, nx, ny, nz);
    }

    public Vector3 position(double x, double y, double z) {
        return new Vector3(
                origin.x() + stepX.x() * x + stepY.x() * y + stepZ.x() * z,
                origin.y() + stepX.y() * x + stepY.y() * y + stepZ.y() * z,
                origin.z() + stepX.z() * x + stepY.z() * y + stepZ.z() * z);
    }

    public Vector3 position(int index) {
        return position(coordinate(index, 0), coordinate(index, 1), coordinate(index, 2));
    }

    /** The fractional voxel coordinates of a position. */
    public Vector3 locate(Vector3 position) {
        return inVoxels(position.minus(origin));
    }

    /** A displacement in millimetres, as voxels along each axis. */
    public Vector3 inVoxels(Vector3 displacement) {
        Vector3 acrossX = stepY.cross(stepZ);
        return new Vector3(
                        displacement.dot(acrossX),
                        displacement.dot(stepZ.cross(stepX)),
                        displacement.dot(stepX.cross(stepY)))
                .times(1 / stepX.dot(acrossX));
    }

    /** The flat index of the voxel that holds the position, or -1 outside the grid. */
    public int indexAt(Vector3 position) {
        Vector3 at = locate(position);
        int x = (int) Math.floor(at.x() + 0.5);
        int y = (int) Math.floor(at.y() + 0.5);
        int z = (int) Math.floor(at.z() + 0.5);
        return all().contains(x, y, z) ? index(x, y, z) : -1;
    }

    public Grid crop(VoxelBox box) {
        return of(box::size, position(box.x0(), box.y0(), box.z0()), this::step);
    }

    /** The same voxels, with the axes permuted and flipped so that each runs nearest to its wanted direction. */
    public Grid turnedToward(IntFunction<Vector3> directions) {
        ToDoubleBiFunction<int[], Integer> agreement = (order, axis) ->
                step(order[axis]).unit().dot(directions.apply(axis).unit());
        int[] from = Stream.of(new int[][] {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}})
                .max(Comparator.comparingDouble(order -> IntStream.range(0, 3)
                        .mapToDouble(axis -> Math.abs(agreement.applyAsDouble(order, axis)))
                        .sum()))
                .orElseThrow();
        IntPredicate flipped = axis -> agreement.applyAsDouble(from, axis) < 0;
        Vector3 first = IntStream.range(0, 3)
                .filter(flipped)
                .mapToObj(axis -> step(from[axis]).times(size(from[axis]) - 1))
                .reduce(origin, Vector3::plus);
        return of(axis -> size(from[axis]), first, axis -> step(from[axis]).times(flipped.test(axis) ? -1 : 1));
    }

    /** The same space in voxels of about these sizes. */
    public Grid respaced(IntToDoubleFunction wantedMm) {
        IntUnaryOperator count =
                axis -> (int) Math.max(1, Math.round(size(axis) * spacingMm(axis) / wantedMm.applyAsDouble(axis)));
        Vector3 ratio = Vector3.of(axis -> (double) size(axis) / count.applyAsInt(axis));
        Vector3 first = position((ratio.x() - 1) / 2, (ratio.y() - 1) / 2, (ratio.z() - 1) / 2);
        return Grid.of(count, first, axis -> step(axis).times(ratio.get(axis)));
    }

    public Grid shifted(Vector3 shiftMm) {
        return of(this::size, origin.plus(shiftMm), this::step);
    }

    /** The box around the outer edges of the voxels. */
    public PatientBox bounds() {
        var edges = new PatientBox(new Vector3(-0.5, -0.5, -0.5), new Vector3(nx - 0.5, ny - 0.5, nz - 0.5));
        return PatientBox.around(
                edges.corners().stream().map(c -> position(c.x(), c.y(), c.z())).toList());
    }

    /** The smallest block that holds every voxel whose centre lies in the box; empty if the box misses the grid. */
    public VoxelBox voxelsIn(PatientBox box) {
        PatientBox located =
                PatientBox.around(box.corners().stream().map(this::locate).toList());
        return VoxelBox.of(axis -> (int) Math.ceil(located.min().get(axis) - 1e-6), axis ->
                        (int) Math.floor(located.max().get(axis) + 1 + 1e-6))
                .clippedTo(all());
    }

    /** The block of this grid whose voxels are those of the other grid, if there is one. */
    public Optional<VoxelBox> blockMatching(Grid other) {
        Vector3 first = locate(other.origin);
        VoxelBox block = VoxelBox.of(
                axis -> (int) Math.round(first.get(axis)),
                axis -> (int) Math.round(first.get(axis)) + other.size(axis));
        boolean inside = !block.isEmpty() && block.clippedTo(all()).equals(block);
        return inside && crop(block).matches(other) ? Optional.of(block) : Optional.empty();
    }

    public boolean matches(Grid other) {
        return all().equals(other.all())
                && inVoxels(other.origin.minus(origin)).length() < SAME_PLACE_VOXELS
                && IntStream.range(0, 3)
                        .allMatch(axis ->
                                inVoxels(other.step(axis).minus(step(axis)).times(size(axis)))
                                                .length()
                                        < 2 * SAME_PLACE_VOXELS);
    }
}
