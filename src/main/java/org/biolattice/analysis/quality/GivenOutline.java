package org.biolattice.analysis.quality;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.Finding;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Outliner;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** Judges a mask or a box that came with a study: whether it lies on what enhances, and is all of that and no more. */
final class GivenOutline {
    /** Normal gland rises about this much, so a region that rises less holds no lesion to speak of. */
    private static final double MIN_ENHANCEMENT_PERCENT = 30;

    private static final double REACH_MM = 12;
    private static final double MIN_SHIFT_MM = 3;

    /** A mask is misplaced if its mean subtraction would be this many times as high elsewhere. */
    private static final double BETTER_SHIFTED = 1.3;

    private static final double BETTER_MIRRORED = 2.5;

    /** Of the lesion that it lies on. */
    private static final double MIN_SHARE_HELD = 0.5;

    /** Of a mask, outside the edge of what enhances in it. */
    private static final double MAX_SHARE_OUTSIDE = 0.65;

    private static final int MAX_POINTS = 1500;

    private final Finding finding;
    private final RunAligner.Aligned aligned;
    private final Mask region;
    private final Mask mask;
    private final List<Vector3> points;

    private GivenOutline(Finding finding, RunAligner.Aligned aligned, Mask region) {
        this.region = region;
        this.finding = finding;
        this.aligned = aligned;
        mask = finding.outline().mask();
        int[] voxels = mask.indices().toArray();
        points = IntStream.iterate(0, i -> i < voxels.length, i -> i + voxels.length / MAX_POINTS + 1)
                .mapToObj(i -> mask.grid().position(voxels[i]))
                .toList();
    }

    /** The first fault, since each would explain those after it. */
    static Optional<Check> check(Finding finding, RunAligner.Aligned aligned, BodyParts parts, List<Mask> others)
            throws IOException {
        var given = new GivenOutline(finding, aligned, parts.searchRegion());
        return switch (finding.outline().source()) {
            case MASK -> given.ofMask(others);
            case BOX, TABLE -> given.ofBox(others);
            default -> Optional.empty();
        };
    }

    private Optional<Check> ofMask(List<Mask> others) throws IOException {
        Optional<Check> fault = mirrored().or(this::notAWholeOutline).or(this::shifted);
        if (fault.isPresent() || !enhances(UnaryOperator.identity())) {
            return fault;
        }
        double edgeMl = Outliner.refine(
                        mask,
                        finding.run().phase(0),
                        finding.run().phase(finding.run().searchPhase()),
                        Outline.Source.MASK)
                .mask()
                .volumeMl();
        if (edgeMl < (1 - MAX_SHARE_OUTSIDE) * mask.volumeMl()) {
            return Optional.of(
                    Check.warning(
                            CheckKind.MASK_NOT_AN_OUTLINE,
                            "most of its mask does not enhance, so that is a region around a lesion and its sizes are not the lesion's"));
        }
        return leavesOut(others);
    }

    private Optional<Check> ofBox(List<Mask> others) throws IOException {
        return enhances(UnaryOperator.identity()) ? leavesOut(others) : Optional.empty();
    }

    private Optional<Check> mirrored() {
        Grid scan = finding.run().grid();
        Map<String, UnaryOperator<Vector3>> mistakes = new LinkedHashMap<>();
        for (int axes = 1; axes < 8; axes++) {
            int flipped = axes;
            String names = IntStream.range(0, 3)
                    .filter(axis -> (flipped >> axis & 1) == 1)
                    .mapToObj(List.of("columns", "rows", "slices")::get)
                    .collect(Collectors.joining(" and "));
            mistakes.put(
                    names + " in reverse order",
                    at -> Vector3.of(
                            axis -> (flipped >> axis & 1) == 1 ? scan.size(axis) - 1 - at.get(axis) : at.get(axis)));
        }
        mistakes.put("rows and columns exchanged", at -> new Vector3(at.y(), at.x(), at.z()));
        Function<String, UnaryOperator<Vector3>> moved = name -> point -> {
            Vector3 at = requireNonNull(mistakes.get(name)).apply(scan.locate(point));
            return scan.position(at.x(), at.y(), at.z());
        };
        return isInBreast(UnaryOperator.identity()) && enhances(UnaryOperator.identity())
                ? Optional.empty()
                : mistakes.keySet().stream()
                        .filter(name -> enhances(moved.apply(name))
                                && (!isInBreast(UnaryOperator.identity())
                                        || subtraction(moved.apply(name))
                                                > BETTER_MIRRORED * subtraction(UnaryOperator.identity())))
                        .filter(name -> isInBreast(moved.apply(name)))
                        .max(Comparator.comparingDouble(name -> subtraction(moved.apply(name))))
                        .map(name -> Check.warning(
                                CheckKind.MASK_MISPLACED,
                                "its mask would lie on what enhances with its " + name
                                        + ", so it seems to have been saved under another image's header"));
    }

    private Optional<Check> shifted() {
        Grid shifts = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, Vector3.ZERO).widened(REACH_MM + 1), 2, 2);
        Vector3 best = IntStream.range(0, shifts.voxelCount())
                .parallel()
                .mapToObj(shifts::position)
                .map(shift -> Map.entry(shift, subtraction(shift::plus)))
                .max(Map.Entry.comparingByValue())
                .orElseThrow()
                .getKey();
        return best.length() >= MIN_SHIFT_MM
                        && enhances(best::plus)
                        && subtraction(best::plus) > BETTER_SHIFTED * subtraction(UnaryOperator.identity())
                ? Optional.of(
                        Check.warning(
                                CheckKind.MASK_MISPLACED,
                                "its mask fits what enhances much better " + Math.round(best.length())
                                        + " mm away, as when it was drawn on another series, or placed by a qform where the images have another sform"))
                : Optional.empty();
    }

    /** By its shape alone. */
    private Optional<Check> notAWholeOutline() {
        Grid grid = mask.grid();
        Mask filled = Mask.union(
                grid, IntStream.range(0, grid.nz()).mapToObj(this::filledSlice).toList());
        if (mask.count() > 100 && mask.count() == grid.voxelCount() && grid.nz() > 1) {
            return Optional.of(
                    Check.warning(CheckKind.MASK_NOT_AN_OUTLINE, "its mask is a filled box, so its sizes are the box's")
                            .fixedBy("give it as a box to have the lesion outlined"));
        }
        if (3 * mask.count() < 2 * filled.count() && mask.surface().count() > 0.95 * mask.count()) {
            return Optional.of(Check.warning(CheckKind.REGION_INCOMPLETE, "its mask is a contour that was not filled"));
        }
        for (int axis : List.of(2, 1, 0)) {
            long[] drawn = mask.indices()
                    .mapToLong(i -> grid.coordinate(i, axis))
                    .distinct()
                    .toArray();
            if (drawn.length > 1
                    && 3L * drawn.length <= 2L * grid.size(axis)
                    && mask.indices().allMatch(i -> !mask.has(grid.neighbour(i, axis, 1)))) {
                return Optional.of(Check.warning(
                        CheckKind.REGION_INCOMPLETE,
                        "its mask was drawn on only " + drawn.length + " of " + grid.size(axis)
                                + " slices, and not filled between them"));
            }
        }
        return Optional.empty();
    }

    /** Between two full slices, a hole in this one is a cavity. */
    private Mask filledSlice(int z) {
        Grid three = mask.grid().crop(mask.grid().all().slices(z - 1, z + 2));
        Mask closed = Mask.ofCoordinates(three, (x, y, layer) -> layer != 1 || mask.has(x, y, z));
        return closed.filled().onto(three.crop(three.all().slices(1, 2)));
    }

    /** Follows what enhances as much as the region's own lesion, without vessels, for a little way beyond it. */
    private Optional<Check> leavesOut(List<Mask> others) throws IOException {
        boolean isMask = finding.outline().source() == Outline.Source.MASK;
        Grid scan = finding.run().grid();
        Grid around = scan.crop(scan.voxelsIn(finding.outline().box().widened(REACH_MM)));
        Volume enhancement = Outline.denoised(finding.run(), around);
        Mask own = mask.onto(around);
        double level = Outline.peakWithin(own, enhancement) * 0.6;
        Mask lesion = Mask.of(around, i -> enhancement.at(i) >= level)
                .minus(Mask.union(around, others))
                .opened(1.5)
                .connectedTo(own);
        Mask within = isMask
                ? lesion.and(own.dilated(1.5))
                : lesion.where(i -> finding.outline().box().contains(around.position(i)));
        double held = lesion.isEmpty() ? 1 : (double) within.count() / lesion.count();
        return held < MIN_SHARE_HELD
                ? Optional.of(Check.warning(
                        CheckKind.REGION_INCOMPLETE,
                        "its " + (isMask ? "mask" : "box") + " holds under half of what enhances there"
                                + (mask.block().size(2) == 1 ? ", in one slice" : "")))
                : Optional.empty();
    }

    private boolean isInBreast(UnaryOperator<Vector3> move) {
        return region.has(region.grid().indexAt(move.apply(mask.centroid())));
    }

    private boolean enhances(UnaryOperator<Vector3> move) {
        return Phase.enhancementPercent(mean(aligned.pre(), move), mean(aligned.post(), move))
                >= MIN_ENHANCEMENT_PERCENT;
    }

    private double subtraction(UnaryOperator<Vector3> move) {
        return mean(aligned.post(), move) - mean(aligned.pre(), move);
    }

    private double mean(Volume phase, UnaryOperator<Vector3> move) {
        return points.stream()
                .map(move)
                .map(phase.grid()::locate)
                .mapToDouble(at -> phase.sample(at.x(), at.y(), at.z()))
                .average()
                .orElseThrow();
    }
}
