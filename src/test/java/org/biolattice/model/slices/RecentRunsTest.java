package org.biolattice.model.slices;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;

class RecentRunsTest {
    private static final Grid GRID = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, new Vector3(2, 1, 1)), 1, 1);

    private final RecentRuns recent = new RecentRuns();
    private int inferences;

    @Test
    void onlyImagesThatComeAgainAreKeptAndOnlyTheLatestFew() throws IOException {
        for (int time = 0; time < 4; time++) {
            assertThat(doubled(1, 2)).containsExactly(2, 4);
        }
        assertThat(inferences).isEqualTo(2);

        for (int other = 3; other < 7; other++) {
            doubled(other, 0);
        }
        doubled(1, 2);
        assertThat(inferences).isEqualTo(7);
    }

    @Test
    void otherImagesWithTheSameChecksumGetTheirOwnAnswer() throws IOException {
        float[] twin = {
            Float.intBitsToFloat(Float.floatToIntBits(1) + 1), Float.intBitsToFloat(Float.floatToIntBits(2) - 31)
        };
        assertThat(Arrays.hashCode(twin)).isEqualTo(Arrays.hashCode(new float[] {1, 2}));
        doubled(1, 2);
        doubled(1, 2);

        assertThat(doubled(twin)).containsExactly(2 * twin[0], 2 * twin[1]);
    }

    private float[] doubled(float... values) throws IOException {
        var input = new Volume(GRID, values);
        return recent.answer(List.of(input), () -> {
                    inferences++;
                    return List.of(input.times(2));
                })
                .get(0)
                .voxels();
    }
}
