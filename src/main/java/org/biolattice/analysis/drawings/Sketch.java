package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Outliner;
import org.biolattice.analysis.measures.Axes;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** A rectangle in any plane. It says where a lesion is and how wide, and the enhancement says how deep it goes. */
record Sketch(Vector3 centre, Vector3 halfLength, Vector3 halfWidth) implements GivenRegion {
    /** The drawn slice may be at the lesion's edge, where it is small, so the search goes at least this far. */
    private static final double LEAST_REACH_MM = 20;

    /** Removes the vessels that would lead out of the lesion. */
    private static final double VESSEL_RADIUS_MM = 1.5;

    /** A bidirectional runs from edge to edge, and the lesion bulges a little past its ends. */
    private static final double BIDIRECTIONAL_MARGIN = 1.15;

    /** Saving rounds coordinates by less than this, and no handle can be dragged by so little. */
    private static final double SAME_MM = 0.1;

    static Sketch ofRectangle(List<Vector3> corners) {
        // Of the other three corners, the furthest is the opposite one, whichever way round they are listed.
        List<Vector3> sides = corners.stream()
                .skip(1)
                .map(corner -> corner.minus(corners.get(0)))
                .sorted(Comparator.comparingDouble(Vector3::length))
                .toList();
        return new Sketch(
                corners.get(0).plus(sides.get(2).times(0.5)),
                sides.get(1).times(0.5),
                sides.get(0).times(0.5));
    }

    /** The rectangle around points in one plane, along their greatest extent. */
    static Sketch around(List<Vector3> points) {
        Vector3 middle = PatientBox.around(points).centre();
        Vector3 end = Collections.max(points, Comparator.comparingDouble(middle::distanceTo));
        List<Vector3> offsets = points.stream().map(point -> point.minus(end)).toList();
        Vector3 length = Collections.max(offsets, Comparator.comparingDouble(Vector3::length));
        Vector3 along = length.unit();
        Vector3 across = offsets.stream()
                .map(offset -> offset.minus(along.times(offset.dot(along))))
                .max(Comparator.comparingDouble(Vector3::length))
                .orElseThrow()
                .unit();
        DoubleSummaryStatistics width =
                offsets.stream().mapToDouble(across::dot).summaryStatistics();
        return new Sketch(
                end.plus(length.times(0.5)).plus(across.times((width.getMin() + width.getMax()) / 2)),
                length.times(0.5),
                across.times((width.getMax() - width.getMin()) / 2));
    }

    static Sketch ofBidirectional(Axes.Line longAxis, Axes.Line shortAxis) {
        Vector3 along = longAxis.to().minus(longAxis.from());
        Vector3 across = shortAxis.to().minus(shortAxis.from());
        Vector3 middle = longAxis.from().plus(along.times(0.5));
        // The short axis need not be centred on the long one.
        double offsetMm = shortAxis.from().plus(across.times(0.5)).minus(middle).dot(across.unit());
        return new Sketch(
                middle.plus(across.unit().times(offsetMm)),
                along.times(BIDIRECTIONAL_MARGIN / 2),
                across.times(BIDIRECTIONAL_MARGIN / 2));
    }

    @Override
    public boolean isDrawn() {
        return true;
    }

    @Override
    public boolean repeats(Outline earlier) {
        if (!earlier.box().widened(1).contains(centre)) {
            return false;
        }
        Axes axes = Axes.of(earlier);
        // A viewer calls the longer line the long axis, and ours may be equal.
        return Stream.of(
                        ofBidirectional(axes.longAxis(), axes.shortAxis()),
                        ofBidirectional(axes.shortAxis(), axes.longAxis()))
                .anyMatch(ours -> centre.distanceTo(ours.centre) < SAME_MM
                        && isSameSide(halfLength, ours.halfLength)
                        && isSameSide(halfWidth, ours.halfWidth));
    }

    private static boolean isSameSide(Vector3 one, Vector3 other) {
        return Math.min(one.distanceTo(other), one.plus(other).length()) < SAME_MM;
    }

    @Override
    public Optional<Outline> outline(AlignedRun run) throws IOException {
        Vector3 normal = halfLength.cross(halfWidth).unit();
        double reachMm = Math.max(LEAST_REACH_MM, 2.5 * Math.max(halfLength.length(), halfWidth.length()));
        List<Vector3> corners = new PatientBox(Vector3.ZERO, Vector3.ZERO)
                .widened(1).corners().stream()
                        .map(sign -> centre.plus(halfLength.times(sign.x()))
                                .plus(halfWidth.times(sign.y()))
                                .plus(normal.times(reachMm * sign.z())))
                        .toList();
        VoxelBox block = run.grid()
                .voxelsIn(PatientBox.around(corners).widened(run.grid().spacingMm(2) / 2));
        if (block.isEmpty()) {
            return Optional.empty();
        }
        Grid grid = run.grid().crop(block);
        IntToDoubleFunction depthMm =
                i -> Math.abs(grid.position(i).minus(centre).dot(normal));
        Mask prism = Mask.of(
                grid,
                i -> isWithin(grid, i, halfLength)
                        && isWithin(grid, i, halfWidth)
                        && depthMm.applyAsDouble(i) <= reachMm);
        Mask drawn = prism.where(i -> depthMm.applyAsDouble(i) <= halfVoxelMm(grid, normal));
        if (drawn.isEmpty()) {
            return Optional.empty();
        }
        Volume enhancement = Outline.denoised(run, grid);
        double peak = Outline.peakWithin(drawn, enhancement);
        Mask bright =
                prism.where(i -> peak > 0 && enhancement.at(i) >= peak / 2).filled();
        Mask body = bright.opened(VESSEL_RADIUS_MM).connectedTo(drawn).dilated(VESSEL_RADIUS_MM / 2);
        Mask lesion = body.isEmpty() ? bright.connectedTo(drawn) : bright.where(body::has);
        return Optional.of(
                lesion.isEmpty()
                        ? Outline.of(Outline.Source.DRAWING, drawn, run)
                        : Outliner.refine(
                                lesion,
                                run.phase(0),
                                run.phase(run.searchPhase()),
                                Outline.Source.DRAWING,
                                mask -> mask.and(prism.onto(mask.grid()))));
    }

    private boolean isWithin(Grid grid, int voxel, Vector3 halfSide) {
        return Math.abs(grid.position(voxel).minus(centre).dot(halfSide.unit()))
                <= Math.max(halfSide.length(), halfVoxelMm(grid, halfSide.unit()));
    }

    private static double halfVoxelMm(Grid grid, Vector3 direction) {
        return (Math.abs(grid.stepX().dot(direction))
                                + Math.abs(grid.stepY().dot(direction))
                                + Math.abs(grid.stepZ().dot(direction)))
                        / 2
                + 1e-3;
    }
}
