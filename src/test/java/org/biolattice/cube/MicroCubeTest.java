package org.biolattice.cube;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.junit.jupiter.api.Test;

class MicroCubeTest {
    private static Volume line(Vector3 step, float... values) {
        return new Volume(
                new Grid(values.length, 1, 1, Vector3.ZERO, step, new Vector3(0, 1, 0), new Vector3(0, 0, 1)), values);
    }

    @Test
    void cellsOverlapWhereVoxelsDoNotDivideEvenly() {
        var leftward = new Vector3(1, 0, 0);

        MicroCube cube = MicroCube.weave(line(leftward, 1, 1, 1), line(leftward, 2, 4, 10), 2);

        assertThat(List.of(cube.at(0, 0, 0, 0), cube.at(0, 1, 1, 1))).containsExactly(4f, 10f);
        assertThat(List.of(cube.at(1, 0, 0, 0), cube.at(1, 1, 1, 1))).containsExactly(1f, 9f);
        assertThat(List.of(cube.at(2, 0, 0, 0), cube.at(2, 1, 1, 1))).containsExactly(2f, 6f);
    }

    @Test
    void theDirectionOfStorageDoesNotMatter() {
        MicroCube stored =
                MicroCube.weave(line(new Vector3(1, 0, 0), 1, 2, 3), line(new Vector3(1, 0, 0), 2, 4, 10), 4);
        MicroCube reversed =
                MicroCube.weave(line(new Vector3(-1, 0, 0), 3, 2, 1), line(new Vector3(-1, 0, 0), 10, 4, 2), 4);

        assertThat(reversed.values()).isEqualTo(stored.values());
    }

    @Test
    void theHaloIsRoundedDownAndClipped() {
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, new Vector3(40, 40, 40)), 1, 1);

        assertThat(Recipe.DEFAULT.crop(new VoxelBox(1, 10, 30, 16, 14, 39), grid))
                .isEqualTo(new VoxelBox(0, 10, 29, 19, 14, 40));
    }

    @Test
    void normalisationUsesTheSampleDeviationAndSparesAConstantCube() {
        assertThat(Normalisation.GLOBAL.apply(new MicroCube(1, new float[] {1, 2, 3})))
                .containsExactly(-1, 0, 1);
        assertThat(Normalisation.GLOBAL.apply(new MicroCube(1, new float[] {5, 5, 5})))
                .containsExactly(5, 5, 5);
        assertThat(Normalisation.PER_CHANNEL.apply(new MicroCube(1, new float[] {1, 2, 3})))
                .containsExactly(0, 0, 0);
    }
}
