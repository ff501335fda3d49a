package org.biolattice.model.segmenter;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.biolattice.model.ModelException;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** Runs a network over a case one patch at a time, and blends the patches' logits with a Gaussian weight. */
final class SlidingWindow {
    /** A patch's own padding spoils the network's answer this near its edge, as a share of its size. */
    private static final double RIM = 0.125;

    private final PreparedCase input;
    private final Plan plan;
    private final float[][] sums;
    private final float[] weights;
    private final float[][] gaussian = new float[3][];

    SlidingWindow(PreparedCase input, Plan plan, int outputs) {
        this.input = input;
        this.plan = plan;
        sums = new float[outputs][input.grid().voxelCount()];
        weights = new float[input.grid().voxelCount()];
        for (int axis = 0; axis < 3; axis++) {
            int size = plan.patch(axis);
            gaussian[axis] = new float[size];
            for (int i = 0; i < size; i++) {
                double deviations = (i - Math.floorDiv(size, 2)) / (size / 8.0);
                gaussian[axis][i] = (float) Math.exp(-deviations * deviations / 2);
            }
        }
    }

    /** Half a patch apart at most. Where the case is smaller than a patch, the window reaches past it on both sides. */
    List<VoxelBox> everywhere() {
        return covering(input.grid().all());
    }

    /** Centred on each place, unless that lies well inside a window already. */
    List<VoxelBox> around(List<PatientBox> places) {
        List<VoxelBox> windows = new ArrayList<>();
        IntUnaryOperator rim = axis -> (int) (RIM * plan.patch(axis));
        for (PatientBox place : places) {
            VoxelBox wanted = input.grid()
                    .voxelsIn(place)
                    .widened(rim)
                    .clippedTo(input.grid().all());
            if (!wanted.isEmpty()
                    && windows.stream()
                            .noneMatch(window -> wanted.clippedTo(window).equals(wanted))) {
                windows.addAll(covering(grownToAPatch(wanted)));
            }
        }
        return windows;
    }

    /** Each set of mirrored axes is a bit mask, in which 0 is the patch as it is. */
    void add(VoxelBox window, int mirrors, PatchNetwork network) throws ModelException {
        int voxels = plan.patchVoxels();
        float[] patch = new float[input.channels().size() * voxels];
        forEachVoxel(window, mirrors, (inCase, inPatch, weight) -> {
            for (int channel = 0; channel < input.channels().size(); channel++) {
                patch[channel * voxels + inPatch] =
                        input.channels().get(channel).at(inCase);
            }
        });
        float[] logits = network.run(patch);
        forEachVoxel(window, mirrors, (inCase, inPatch, weight) -> {
            weights[inCase] += weight;
            for (int output = 0; output < sums.length; output++) {
                sums[output][inCase] += weight * logits[output * voxels + inPatch];
            }
        });
    }

    /** Once for each output, when all windows are added. It is 0 where there was none. */
    Volume takeLogits(int output) {
        float[] logits = sums[output];
        sums[output] = new float[0];
        for (int i = 0; i < logits.length; i++) {
            logits[i] = weights[i] > 0 ? logits[i] / weights[i] : 0;
        }
        return new Volume(input.grid(), logits);
    }

    private VoxelBox grownToAPatch(VoxelBox box) {
        IntUnaryOperator size = axis -> Math.min(input.grid().size(axis), Math.max(box.size(axis), plan.patch(axis)));
        IntUnaryOperator start = axis -> Math.max(
                0,
                Math.min(
                        input.grid().size(axis) - size.applyAsInt(axis),
                        box.start(axis) - (size.applyAsInt(axis) - box.size(axis)) / 2));
        return VoxelBox.of(start, axis -> start.applyAsInt(axis) + size.applyAsInt(axis));
    }

    private List<VoxelBox> covering(VoxelBox region) {
        List<VoxelBox> windows = new ArrayList<>();
        for (int z : starts(region, 2)) {
            for (int y : starts(region, 1)) {
                for (int x : starts(region, 0)) {
                    windows.add(new VoxelBox(x, y, z, x + plan.patch(0), y + plan.patch(1), z + plan.patch(2)));
                }
            }
        }
        return windows;
    }

    private int[] starts(VoxelBox region, int axis) {
        int spare = region.size(axis) - plan.patch(axis);
        if (spare <= 0) {
            return new int[] {region.start(axis) + spare / 2};
        }
        int steps = (int) Math.ceil(spare / (plan.patch(axis) / 2.0));
        return IntStream.rangeClosed(0, steps)
                .map(i -> region.start(axis) + (int) Math.rint((double) spare / steps * i))
                .toArray();
    }

    private interface VoxelVisitor {
        void visit(int inCase, int inPatch, float weight);
    }

    private void forEachVoxel(VoxelBox window, int mirrors, VoxelVisitor visitor) {
        Grid grid = input.grid();
        VoxelBox inside = window.clippedTo(grid.all());
        IntBinaryOperator placed =
                (axis, offset) -> ((mirrors >> axis) & 1) == 0 ? offset : plan.patch(axis) - 1 - offset;
        for (int z = inside.z0(); z < inside.z1(); z++) {
            for (int y = inside.y0(); y < inside.y1(); y++) {
                int row =
                        (placed.applyAsInt(2, z - window.z0()) * plan.patch(1) + placed.applyAsInt(1, y - window.y0()))
                                * plan.patch(0);
                float rowWeight = gaussian[2][z - window.z0()] * gaussian[1][y - window.y0()];
                for (int x = inside.x0(); x < inside.x1(); x++) {
                    visitor.visit(
                            grid.index(x, y, z),
                            row + placed.applyAsInt(0, x - window.x0()),
                            rowWeight * gaussian[0][x - window.x0()]);
                }
            }
        }
    }
}
