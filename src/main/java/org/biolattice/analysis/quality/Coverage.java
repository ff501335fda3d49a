package org.biolattice.analysis.quality;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.lesions.Finding;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Side;

/** Whether the scan holds enough of a breast, and all of a finding. */
final class Coverage {
    /** Of the largest section: a breast that the side of the scan cuts where it is this thick has lost a good part, or about half. */
    private static final double PARTLY_CUT = 0.7;

    private static final double HALF_CUT = 0.93;

    /** No breast is as narrow, or as small. */
    private static final double MIN_BREAST_MM = 60;

    private static final double MIN_BREAST_ML = 25;

    private static final double FINDING_CUT = 0.4;

    private Coverage() {}

    static Optional<Check> ofBreast(BodyParts parts, Side side) {
        Mask breast = parts.breastOn(side);
        if (breast.isEmpty()) {
            return Optional.empty();
        }
        Grid grid = breast.grid();
        double cut = Math.max(cutShare(breast, grid, 0), cutShare(breast, grid, 2));
        double narrowestMm = Math.min(grid.nx() * grid.spacingMm(0), grid.nz() * grid.spacingMm(2));
        if (cut > HALF_CUT || narrowestMm < MIN_BREAST_MM || breast.volumeMl() < MIN_BREAST_ML) {
            return Optional.of(
                    Check.warning(CheckKind.LITTLE_OF_BREAST_IN_VIEW, "the scan shows only a slab or about half of it")
                            .fixedBy("its gland and background enhancement are absent")
                            .aboutBreast(side.label()));
        }
        return cut > PARTLY_CUT
                ? Optional.of(Check.warning(
                                CheckKind.BREAST_PARTLY_IN_VIEW,
                                "the scan cuts off a good part of it, so its volumes are too small")
                        .aboutBreast(side.label()))
                : Optional.empty();
    }

    static Optional<Check> ofFinding(Finding finding) {
        double cut = IntStream.range(0, 3)
                .mapToDouble(
                        axis -> cutShare(finding.outline().mask(), finding.run().grid(), axis))
                .max()
                .orElseThrow();
        return cut > FINDING_CUT
                ? Optional.of(Check.warning(
                        CheckKind.FINDING_PARTLY_IN_VIEW,
                        "the edge of the scan cuts through it, so its sizes are too small"))
                : Optional.empty();
    }

    /** A mask's larger section at the two ends of the scan's axis, over its largest anywhere. It lies on a block of the scan. */
    private static double cutShare(Mask mask, Grid scan, int axis) {
        int first = (int) Math.round(scan.locate(mask.grid().origin()).get(axis));
        int[] sections = new int[scan.size(axis)];
        mask.indices().forEach(i -> sections[first + mask.grid().coordinate(i, axis)]++);
        return (double) Math.max(sections[0], sections[sections.length - 1])
                / Arrays.stream(sections).max().orElseThrow();
    }
}
