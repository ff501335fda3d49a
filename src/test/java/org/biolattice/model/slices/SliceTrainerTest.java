package org.biolattice.model.slices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.model.training.Weights;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SliceTrainerTest {
    private static final UNet DESIGN = new UNet(1, 2, List.of(16, 16, 16));

    @TempDir
    Path folder;

    @Test
    void whatPyTorchLearnsTensorFlowShowsOnSlicesOfAnySize() throws IOException {
        Weights weights = new SliceTrainer(DESIGN, 16, 4, 80, 0.01)
                .train(DESIGN.untrained(1), SliceTrainerTest::tile, folder.resolve("a.npz"), (done, loss) -> {});
        Grid grid = grid(21, 13, 3);
        Volume right = Volume.of(grid, i -> grid.coordinate(i, 0) > 10 && grid.coordinate(i, 2) == 1 ? 1 : 0);

        try (var network = new SliceNetwork(DESIGN, weights)) {
            Volume probability = network.run(List.of(right)).get(0);

            // The label lies one pixel to the left of the signal, so a kernel that was mirrored or transposed would
            // fail.
            assertThat(probability.at(10, 6, 1)).isGreaterThan(0.5f);
            assertThat(probability.at(9, 6, 1)).isLessThan(0.5f);
            assertThat(probability.at(15, 6, 0)).isLessThan(0.1f);
        }
    }

    @Test
    void aRunThatWasStoppedEndsAsAnUnbrokenOne() throws IOException {
        var trainer = new SliceTrainer(DESIGN, 16, 1, 110, 0.01);
        Path checkpoint = folder.resolve("broken.npz");
        assertThatThrownBy(() ->
                        trainer.train(DESIGN.untrained(1), SliceTrainerTest::tile, checkpoint, (done, loss) -> {
                            if (done == 105) {
                                throw new IllegalStateException("stopped");
                            }
                        }))
                .hasMessage("stopped");
        List<Integer> steps = new ArrayList<>();

        Weights resumed =
                trainer.train(DESIGN.untrained(1), SliceTrainerTest::tile, checkpoint, (done, loss) -> steps.add(done));

        Weights unbroken =
                trainer.train(DESIGN.untrained(1), SliceTrainerTest::tile, folder.resolve("b.npz"), (done, loss) -> {});
        assertThat(steps).startsWith(101);
        assertThat(resumed.get("head.weight").values())
                .containsExactly(unbroken.get("head.weight").values(), within(1e-5f));
    }

    @Test
    void theWeightsOfAnotherDesignAreRefused() {
        assertThatThrownBy(() -> new SliceNetwork(DESIGN, new UNet(3, 2, DESIGN.widths()).untrained(1)))
                .hasMessageContaining("not those of this version");
    }

    private static SliceTrainer.Tile tile(long number) {
        Grid grid = grid(16, 16, 1);
        long edge = 2 + number % 15;
        Volume label = Volume.of(grid, i -> i % 16 >= edge - 1 && edge < 16 ? 1 : 0);
        return new SliceTrainer.Tile(
                List.of(Volume.of(grid, i -> i % 16 >= edge ? 1 : 0)),
                List.of(Volume.of(grid, i -> 1 - label.at(i)), label));
    }

    private static Grid grid(int nx, int ny, int nz) {
        return Plane.AXIAL.gridOver(new PatientBox(Vector3.ZERO, new Vector3(nx, ny, nz)), 1, 1);
    }
}
