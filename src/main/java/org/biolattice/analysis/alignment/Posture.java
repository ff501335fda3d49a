package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** Refuses a geometry in which no woman could lie. */
final class Posture {

    /** The longest side of a field of view: a lesion and its surroundings do not fit in less, and a magnet holds no more. */
    private static final double SMALLEST_MM = 50;

    private static final double LARGEST_MM = 700;

    /** Less is asked of the file's own directions than of any other. */
    private static final double SOME_AIR_MM = 1;

    private static final double CLEAR_AIR_MM = 8.5;

    private static final double COARSE_MM = 3;

    private static final List<int[]> OTHER_AXES =
            List.of(new int[][] {{2, 1, 0}, {1, 0, 2}, {2, 0, 1}, {0, 2, 1}, {1, 2, 0}});

    private Posture() {}

    static void requirePossibleSize(Grid grid) throws Refusal {
        double longestMm = IntStream.range(0, 3)
                .mapToDouble(axis -> grid.size(axis) * grid.spacingMm(axis))
                .max()
                .orElseThrow();
        if (longestMm < SMALLEST_MM || longestMm > LARGEST_MM) {
            throw new Refusal(
                    CheckKind.IMPOSSIBLE_GEOMETRY,
                    "the scan would be " + Decimals.brief(longestMm)
                            + " mm across, so its voxel sizes or their unit are false; convert it again from the DICOM");
        }
    }

    /** Unless the breasts are plainly in front, the back is looked at too; and every side, if the file has a unit matrix. */
    static List<Check> checkBreastsInFront(Volume smoothPre, Breasts breasts, Grid stored) throws IOException {
        boolean unitMatrix = stored.origin().length() == 0
                && IntStream.range(0, 3)
                        .allMatch(axis -> stored.spacingMm(axis) == 1
                                && Math.abs(stored.step(axis).get(axis)) == 1);
        if (!Breasts.isWindow(stored)
                && !breasts.areTwoThatStandFree(SOME_AIR_MM)
                && (unitMatrix || !breasts.isOneBreastOnAChest())) {
            Volume coarse = Resampling.coarsen(smoothPre, COARSE_MM);
            Breasts behind = seenFrom(coarse, new int[] {0, 1, 2}, -1);
            boolean elsewhere =
                    behind.areTwoThatStandFree(CLEAR_AIR_MM) || (breasts.count() == 0 && behind.isOneBreastOnAChest());
            for (int[] axes : unitMatrix ? OTHER_AXES : List.<int[]>of()) {
                elsewhere |= seenFrom(coarse, axes, 1).areTwoThatStandFree(CLEAR_AIR_MM)
                        || seenFrom(coarse, axes, -1).areTwoThatStandFree(CLEAR_AIR_MM);
            }
            if (elsewhere) {
                throw new Refusal(
                        CheckKind.IMPOSSIBLE_GEOMETRY,
                        "the breasts do not point forward, so the file's directions are false, as when an image is saved with a unit matrix; convert it again from the DICOM");
            }
        }
        return !unitMatrix
                ? List.of()
                : List.of(
                        Check.warning(
                                CheckKind.UNIT_MATRIX,
                                "the file has voxels of exactly 1 mm from an origin of 0, as when an image is saved without its geometry; sizes and sides may be false"));
    }

    /** As if these axes ran left, back and up, the second with this sign. */
    private static Breasts seenFrom(Volume coarse, int[] axes, int sign) throws IOException {
        Volume turned = coarse.turnedToward(axis -> Plane.AXIAL.axis(axes[axis]).times(axis == 1 ? sign : 1));
        Grid own = turned.grid();
        Grid facing =
                Grid.of(own::size, Vector3.ZERO, axis -> Plane.AXIAL.axis(axis).times(own.spacingMm(axis)));
        return new Breasts(new Volume(facing, turned.voxels()), null);
    }
}
