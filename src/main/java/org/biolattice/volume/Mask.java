package org.biolattice.volume;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A set of voxels on a grid, with morphology whose sizes are in millimetres. Immutable. */
public final class Mask {
    private final Grid grid;
    private final BitSet voxels;

    Mask(Grid grid, BitSet voxels) {
        this.grid = grid;
        this.voxels = voxels;
    }

    public static Mask of(Grid grid, IntPredicate included) {
        long[] words = new long[grid.voxelCount() / Long.SIZE + 1];
        for (int i = 0, count = grid.voxelCount(); i < count; i++) {
            words[i >> 6] |= included.test(i) ? 1L << i : 0;
        }
        return new Mask(grid, BitSet.valueOf(words));
    }

    /** Says whether a voxel belongs, by its coordinates. */
    public interface Membership {
        boolean includes(int x, int y, int z);
    }

    /** Quicker than by flat indices, where those would have to be taken apart again. */
    public static Mask ofCoordinates(Grid grid, Membership membership) {
        long[] words = new long[grid.voxelCount() / Long.SIZE + 1];
        for (int z = 0, index = 0; z < grid.nz(); z++) {
            for (int y = 0; y < grid.ny(); y++) {
                for (int x = 0; x < grid.nx(); x++, index++) {
                    words[index >> 6] |= membership.includes(x, y, z) ? 1L << index : 0;
                }
            }
        }
        return new Mask(grid, BitSet.valueOf(words));
    }

    public static Mask empty(Grid grid) {
        return new Mask(grid, new BitSet());
    }

    /** Of parts that each lie on a block of the grid. */
    public static Mask union(Grid grid, List<Mask> parts) {
        var voxels = new BitSet();
        parts.forEach(part -> voxels.or(part.onto(grid).voxels));
        return new Mask(grid, voxels);
    }

    /** For a test whose answer changes at most once along any line, so that each row needs only a few. */
    public static Mask ofHalfSpace(Grid grid, Predicate<Vector3> included) {
        var voxels = new BitSet(grid.voxelCount());
        for (int row = 0; row < grid.voxelCount(); row += grid.nx()) {
            Vector3 start = grid.position(row);
            boolean first = included.test(start);
            int change = grid.nx();
            for (int same = 0; change - same > 1; ) {
                int x = (same + change) / 2;
                if (included.test(start.plus(grid.stepX().times(x))) == first) {
                    same = x;
                } else {
                    change = x;
                }
            }
            voxels.set(row + (first ? 0 : change), row + (first ? change : grid.nx()));
        }
        return new Mask(grid, voxels);
    }

    public Grid grid() {
        return grid;
    }

    /** False for a negative index, so that the result of {@link Grid#indexAt} can be passed. */
    public boolean has(int index) {
        return index >= 0 && voxels.get(index);
    }

    public boolean has(int x, int y, int z) {
        boolean within = x >= 0 && y >= 0 && z >= 0 && x < grid.nx() && y < grid.ny() && z < grid.nz();
        return within && voxels.get(grid.index(x, y, z));
    }

    public IntStream indices() {
        return voxels.stream();
    }

    public int count() {
        return voxels.cardinality();
    }

    public boolean isEmpty() {
        return voxels.isEmpty();
    }

    public double volumeMl() {
        return count() * grid.voxelMl();
    }

    /** Of a volume on the same grid. An empty mask has none, and asking for it is an error. */
    public double mean(Volume volume) {
        requireGrid(volume.grid());
        return indices()
                .mapToDouble(volume::at)
                .average()
                .orElseThrow(() -> new IllegalStateException("an empty mask has no mean"));
    }

    public Vector3 centroid() {
        Vector3 mean = Vector3.of(
                axis -> indices().map(i -> grid.coordinate(i, axis)).average().orElseThrow());
        return grid.position(mean.x(), mean.y(), mean.z());
    }

    /** The smallest block that holds the voxels, of which there must be some. */
    public VoxelBox block() {
        IntStream.Builder ends = IntStream.builder();
        forEachRun((from, end) -> ends.add(from).add(end - 1));
        return Connectivity.blockOf(grid, ends.build().toArray());
    }

    public Mask where(IntPredicate kept) {
        var result = new BitSet();
        indices().filter(kept).forEach(result::set);
        return new Mask(grid, result);
    }

    public Mask or(Mask other) {
        return combined(other, BitSet::or);
    }

    public Mask and(Mask other) {
        return combined(other, BitSet::and);
    }

    public Mask minus(Mask other) {
        return combined(other, BitSet::andNot);
    }

    private Mask combined(Mask other, BiConsumer<BitSet, BitSet> operation) {
        requireGrid(other.grid);
        var result = (BitSet) voxels.clone();
        operation.accept(result, other.voxels);
        return new Mask(grid, result);
    }

    /** Voxels are matched by their indices, which on two grids are different places. */
    private void requireGrid(Grid other) {
        if (!grid.equals(other) && !grid.matches(other)) {
            throw new IllegalArgumentException("the voxels lie on different grids: " + grid + " and " + other);
        }
    }

    public Mask not() {
        var result = (BitSet) voxels.clone();
        result.flip(0, grid.voxelCount());
        return new Mask(grid, result);
    }

    /** 1 within, and 0 without. */
    public Volume indicator() {
        var volume = new Volume(grid);
        forEachRun((from, end) -> Arrays.fill(volume.voxels(), from, end, 1));
        return volume;
    }

    /** The same region on another grid, by nearest voxel. */
    public Mask onto(Grid target) {
        var result = new BitSet();
        VoxelBox covered = target.voxelsIn(grid.bounds());
        Vector3 step = grid.inVoxels(target.stepX());
        boolean alongRows = ParallelResampling.suits(target, grid) && step.x() > 0;
        for (int z = covered.z0(); z < covered.z1() && !covered.isEmpty(); z++) {
            for (int y = covered.y0(); y < covered.y1(); y++) {
                Vector3 start = grid.locate(target.position(0, y, z));
                if (alongRows) {
                    copyRuns(start, step.x(), covered, result, target.index(0, y, z));
                    continue;
                }
                for (int x = covered.x0(); x < covered.x1(); x++) {
                    if (has(
                            (int) Math.round(start.x() + x * step.x()),
                            (int) Math.round(start.y() + x * step.y()),
                            (int) Math.round(start.z() + x * step.z()))) {
                        result.set(target.index(x, y, z));
                    }
                }
            }
        }
        return new Mask(target, result);
    }

    /** For a mask that is one voxel thick along y: the same in every row of a grid that is thicker. */
    public Mask extrudedAlongY(Grid target) {
        var result = new BitSet();
        forEachRun((from, end) -> {
            for (int y = 0; y < target.ny(); y++) {
                int first = target.index(from % grid.nx(), y, from / grid.nx());
                result.set(first, first + end - from);
            }
        });
        return new Mask(target, result);
    }

    /** Told of each run of voxels along a row, from one index up to, not including, the other. */
    public interface RunVisitor {
        void visit(int from, int end);
    }

    public void forEachRun(RunVisitor visitor) {
        for (int from = voxels.nextSetBit(0), end; from >= 0; from = voxels.nextSetBit(end)) {
            end = VoxelRuns.end(grid, voxels, from);
            visitor.visit(from, end);
        }
    }

    /** Where a target's row runs along one of ours, only the ends of each run need to be placed. */
    private void copyRuns(Vector3 start, double step, VoxelBox covered, BitSet target, int targetRow) {
        int y = (int) Math.round(start.y());
        int z = (int) Math.round(start.z());
        if (y < 0 || z < 0 || y >= grid.ny() || z >= grid.nz()) {
            return;
        }
        IntUnaryOperator firstReaching = column -> {
            int x = Math.max(covered.x0(), (int) Math.floor((column - 0.5 - start.x()) / step) - 1);
            while (x < covered.x1() && Math.round(start.x() + x * step) < column) {
                x++;
            }
            return Math.min(x, covered.x1());
        };
        BitSet row = voxels.get(grid.index(0, y, z), grid.index(0, y, z) + grid.nx());
        for (int from = row.nextSetBit(0), end; from >= 0; from = row.nextSetBit(end)) {
            end = row.nextClearBit(from);
            target.set(targetRow + firstReaching.applyAsInt(from), targetRow + firstReaching.applyAsInt(end));
        }
    }

    /** On a grid cut to the voxels and a margin, which may reach past this grid. */
    public Mask trimmed(double marginMm) {
        return onto(grid.crop(block().widened(axis -> (int) Math.ceil(marginMm / grid.spacingMm(axis)))));
    }

    public Mask dilated(double radiusMm) {
        return new Mask(grid, new Ball(grid, radiusMm).dilated(this));
    }

    /** The voxels that have a face on the outside. */
    public Mask surface() {
        return where(index -> {
            int x = grid.coordinate(index, 0);
            int y = grid.coordinate(index, 1);
            int z = grid.coordinate(index, 2);
            return !(has(x - 1, y, z)
                    && has(x + 1, y, z)
                    && has(x, y - 1, z)
                    && has(x, y + 1, z)
                    && has(x, y, z - 1)
                    && has(x, y, z + 1));
        });
    }

    /** What lies beyond the grid counts as outside the mask. */
    public Mask eroded(double radiusMm) {
        return minus(new Mask(grid, new Ball(grid, radiusMm).meeting(not())));
    }

    /** Only the parts in which a ball of this radius fits. */
    public Mask opened(double radiusMm) {
        return eroded(radiusMm).dilated(radiusMm);
    }

    /** With the gaps filled that a ball of this radius cannot enter, on a grid cut to the voxels and a margin. */
    public Mask closed(double radiusMm) {
        Volume outside = Distances.to(trimmed(radiusMm + 3));
        Volume inside = Distances.to(of(outside.grid(), i -> outside.at(i) > radiusMm));
        return of(inside.grid(), i -> inside.at(i) > radiusMm);
    }

    /** With every cavity filled that does not reach the edge of the grid. */
    public Mask filled() {
        return new Mask(grid, Connectivity.filled(grid, voxels));
    }

    /** The face-connected parts, largest first, each on a grid cut to it. */
    public List<Mask> components() {
        return Connectivity.components(grid, voxels).stream()
                .sorted(Comparator.comparingInt(Mask::count).reversed())
                .toList();
    }

    /** The parts that are connected to the seeds, which share this grid. */
    public Mask connectedTo(Mask seeds) {
        requireGrid(seeds.grid);
        return new Mask(grid, Connectivity.connectedTo(grid, voxels, seeds));
    }
}
