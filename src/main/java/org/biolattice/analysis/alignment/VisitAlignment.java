package org.biolattice.analysis.alignment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * Where a breast's tissue of the first visit lies at a later one. It matches the pre-contrast images, which treatment changes least.
 *
 * @param mismatch what is left of the mismatch of two unrelated images: 0 for the same image, and 1 for no likeness
 */
public record VisitAlignment(Vector3 shiftMm, Warp warp, double mismatch) {

    /** Repositioned real breasts give up to 0.3, even against a phase with contrast. Mirrored ones give 0.6 or more, and other phantoms' 0.47. */
    private static final double MAX_MISMATCH = 0.45;

    /** A breast in a coil is squeezed as a whole, and stiff nodes this far apart cannot follow a tumour that shrinks. */
    private static final double NODE_SPACING_MM = 25;

    private static final int ROUNDS = 20;

    /** Far enough that no pattern of gland matches itself. */
    private static final double CHANCE_MM = 14;

    private record Level(double voxelMm, double millilitresEach, double stiffness) {}

    private static final List<Level> LEVELS =
            List.of(new Level(10, 0.5, 0.3), new Level(5, 0.25, 0.3), new Level(BreastImage.VOXEL_MM, 0.1, 0.3));

    /**
     * The best of the alignments that begin at these shifts.
     *
     * @param later the later visit's pre-contrast phase
     */
    public static VisitAlignment of(BreastImage first, Volume later, List<Vector3> startsMm) throws IOException {
        Volume reference = first.signal();
        Mask tissue = first.tissue().unpacked();
        Grid grid = reference.grid();
        Grid nodes = Grid.of(
                axis -> (int) (grid.size(axis) * grid.spacingMm(axis) / NODE_SPACING_MM) + 2,
                grid.origin(),
                axis -> grid.step(axis).unit().times(NODE_SPACING_MM));
        List<Landmarks> landmarks = new ArrayList<>();
        for (Level level : LEVELS) {
            landmarks.add(new Landmarks(reference, tissue, level.voxelMm, nodes, level.millilitresEach));
        }
        Volume coarse = Resampling.coarsen(later, BreastImage.VOXEL_MM);
        return Collections.min(
                ParallelTasks.map(
                        startsMm,
                        start -> fit(
                                landmarks,
                                nodes,
                                start,
                                new Volume(
                                        grid,
                                        Resampling.onto(grid.shifted(start), coarse)
                                                .voxels()))),
                Comparator.comparingDouble(VisitAlignment::mismatch));
    }

    public boolean isInDoubt() {
        return !(mismatch <= MAX_MISMATCH);
    }

    /** At the same size, around the tissue that was at its centre. */
    public PatientBox carry(PatientBox box) {
        return box.shifted(shiftMm.plus(warp.displacementMm(box.centre())));
    }

    private static VisitAlignment fit(List<Landmarks> landmarks, Grid nodes, Vector3 start, Volume shifted)
            throws IOException {
        var field = new ElasticField(nodes, place -> Vector3.ZERO);
        Volume pattern = shifted;
        for (int level = 0; level < LEVELS.size(); level++) {
            pattern = landmarks.get(level).patternOf(shifted);
            for (int round = 0; round < ROUNDS; round++) {
                landmarks.get(level).pull(pattern, field, LEVELS.get(level).stiffness);
            }
        }
        Warp warp = field.toWarp();
        Landmarks finest = landmarks.get(LEVELS.size() - 1);
        double chance = 0;
        for (int sign : new int[] {-1, 1}) {
            Vector3 aside = new Vector3(1, 1, 1).unit().times(sign * CHANCE_MM);
            chance += finest.mismatch(
                            pattern,
                            new ElasticField(
                                    nodes, place -> warp.displacementMm(place).plus(aside)))
                    / 2;
        }
        return new VisitAlignment(start, warp, chance > 0 ? finest.mismatch(pattern, field) / chance : 1);
    }
}
