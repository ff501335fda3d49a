package org.biolattice.cohort.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.biolattice.volume.Distances;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.junit.jupiter.api.Test;

class FiguresOfValidationTest {
    private static final Grid GRID = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, new Vector3(40, 30, 24)), 1, 2);

    @Test
    void twoShiftedBlocksHaveTheirKnownDiceAndDistance() {
        Overlap overlap = Overlap.of(block(5, 25), block(10, 30));

        assertThat(overlap.dice()).isEqualTo(0.75);
        assertThat(overlap.surfaceDistance95Mm()).isEqualTo(5);
    }

    @Test
    void distancesAreThoseOfTheNearestVoxel() {
        var random = new Random(1);
        Mask specks = Mask.of(GRID, i -> random.nextInt(900) == 0);

        Volume distances = Distances.to(specks);

        random.ints(300, 0, GRID.voxelCount())
                .forEach(i -> assertThat((double) distances.at(i))
                        .isCloseTo(
                                specks.indices()
                                        .mapToDouble(
                                                speck -> GRID.position(speck).distanceTo(GRID.position(i)))
                                        .min()
                                        .orElseThrow(),
                                within(1e-4)));
    }

    @Test
    void aShareHasWilsonsInterval() {
        List<Case> cases = IntStream.range(0, 10)
                .mapToObj(
                        i -> new Case("" + i, null, i < 8, List.of(), List.of(), null, null, null, List.of(), null, ""))
                .toList();

        assertThat(Estimates.share(cases, Case::hasLesion)).isEqualTo(new Estimates.Share(8, 10, 0.8, 0.4902, 0.9433));
    }

    private static Mask block(int from, int end) {
        var box = new VoxelBox(from, 5, 2, end, 25, 10);
        return Mask.of(GRID, i -> box.contains(GRID.coordinate(i, 0), GRID.coordinate(i, 1), GRID.coordinate(i, 2)));
    }
}
