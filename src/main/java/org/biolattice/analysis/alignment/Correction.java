package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * What brings a phase into line with the first post-contrast phase.
 *
 * @param gain the factor by which the receiver made this phase brighter
 * @param shiftsMm where each breast lies in this phase, relative to where it lies in that one
 * @param warp the shifts with the bending, which takes their place; absent if it matches no better
 */
public record Correction(
        double gain, Map<Side, Vector3> shiftsMm, @Nullable Warp warp) {

    public Vector3 shiftMm(Side side) {
        return shiftsMm.getOrDefault(side, Vector3.ZERO);
    }

    Correction withoutMotion() {
        return new Correction(gain, Map.of(), null);
    }

    /** The phase on the target grid. */
    public Volume apply(VolumeSource phase, Grid target, Function<Vector3, Side> sideOf) throws IOException {
        Volume aligned = warp == null ? shifted(phase, target, sideOf) : warp.pull(phase, target);
        return new Volume(target, (gain == 1 ? aligned : aligned.times(1 / gain)).voxels());
    }

    /** The same by whole voxels. Interpolation also smooths, and a count of voxels that pass a threshold grows with that alone. */
    Volume applyUnsmoothed(VolumeSource phase, Grid target, Function<Vector3, Side> sideOf) throws IOException {
        Grid own = phase.grid();
        List<Volume> places = new ArrayList<>();
        for (int axis : List.of(0, 1, 2)) {
            VolumeSource coordinate = VolumeSource.computed(own, block -> {
                double first = own.locate(block.origin()).get(axis);
                return Volume.of(block, i -> first + block.coordinate(i, axis));
            });
            places.add(new Correction(1, shiftsMm, warp).apply(coordinate, target, sideOf));
        }
        IntBinaryOperator nearest = (axis, i) -> Math.round(places.get(axis).at(i));
        IntFunction<IntSummaryStatistics> range = axis -> IntStream.range(0, target.voxelCount())
                .map(i -> nearest.applyAsInt(axis, i))
                .summaryStatistics();
        VoxelBox block = VoxelBox.of(
                axis -> range.apply(axis).getMin(), axis -> range.apply(axis).getMax() + 1);
        Volume source = phase.read(block);
        return Volume.of(
                target,
                i -> source.at(
                                nearest.applyAsInt(0, i) - block.x0(),
                                nearest.applyAsInt(1, i) - block.y0(),
                                nearest.applyAsInt(2, i) - block.z0())
                        / gain);
    }

    /** Each breast is moved back by its own shift. */
    private Volume shifted(VolumeSource phase, Grid target, Function<Vector3, Side> sideOf) throws IOException {
        Set<Vector3> shifts = target.bounds().corners().stream()
                .map(sideOf)
                .map(this::shiftMm)
                .collect(Collectors.toSet());
        return shifts.size() == 1
                ? Resampling.onto(target.shifted(shifts.iterator().next()), phase)
                : sideBySide(phase, target, sideOf);
    }

    private Volume sideBySide(VolumeSource phase, Grid target, Function<Vector3, Side> sideOf) throws IOException {
        var result = new Volume(target);
        Mask left = Mask.ofHalfSpace(target, position -> sideOf.apply(position) == Side.LEFT);
        Map<Side, Mask> sides = Map.of(Side.LEFT, left, Side.RIGHT, left.not());
        for (var side : sides.entrySet()) {
            if (!side.getValue().isEmpty()) {
                VoxelBox block = side.getValue().block();
                Volume moved =
                        Resampling.onto(target.shifted(shiftMm(side.getKey())).crop(block), phase);
                side.getValue().forEachRun((from, end) -> {
                    int source = moved.grid()
                            .index(
                                    target.coordinate(from, 0) - block.x0(),
                                    target.coordinate(from, 1) - block.y0(),
                                    target.coordinate(from, 2) - block.z0());
                    System.arraycopy(moved.voxels(), source, result.voxels(), from, end - from);
                });
            }
        }
        return result;
    }
}
