package org.biolattice.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.model.training.NetworkTrainer;
import org.biolattice.model.training.SavedModelWriter;
import org.biolattice.model.training.TrainingPlan;
import org.biolattice.model.training.Weights;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a trained network looks at is up to its seed, so this one is wired by hand to answer to brightness alone. */
class ExplanationTest {
    private static final Recipe RECIPE = Recipe.DEFAULT;

    @ParameterizedTest
    @CsvSource({"1, 3, 6, 1", "6, 1, 2, 1", "4, 7, 0, -1"})
    void theMapMarksThePlaceThatDrivesTheLogitWithItsSign(
            int superior, int posterior, int left, int sign, @TempDir Path folder) throws IOException {
        int size = RECIPE.size();
        float[] values = new float[MicroCube.CHANNELS * size * size * size];
        for (int i = 0; i < values.length; i++) {
            values[i] = Arrays.equals(blockOf(i), new int[] {superior, posterior, left}) ? 1 : 0;
        }
        var cube = new MicroCube(size, values);
        SavedModelWriter.write(brightnessMeter(cube, sign), size, folder);
        ModelTest.card(RECIPE).write(folder);

        try (Scorer scorer = Scorer.load(folder)) {
            Explanation map = scorer.explain(cube).explanation();

            assertThat(map.method()).isEqualTo(Explanation.Method.GRAD_CAM);
            assertThat(blockOf(map.peak())).containsExactly(superior, posterior, left);
            assertThat(map.values()[map.peak()]).isEqualTo(sign);
        }
    }

    /** The last convolution has one feature for each block of four cells a side. */
    private static int[] blockOf(int cell) {
        int size = RECIPE.size();
        return new int[] {cell / size / size % size / 4, cell / size % size / 4, cell % size / 4};
    }

    private static Weights brightnessMeter(MicroCube cube, int sign) throws ModelException {
        try (var trainer = new NetworkTrainer(
                new TrainingPlan(2, 1, 1, 0.001, 0, 1, 1), RECIPE, List.of(new LabelledCube(cube, true)))) {
            Weights weights = trainer.weights();
            weights.tensors().forEach((name, tensor) -> {
                boolean blurs = tensor.shape().length == 5 && tensor.shape()[2] == 3;
                for (int i = 0; i < tensor.values().length; i++) {
                    boolean off = name.endsWith("bias") || name.endsWith("mean") || (blurs && i % 27 != 13);
                    tensor.values()[i] = off ? 0 : name.startsWith("clasificador.5") ? sign : 1;
                }
            });
            return weights;
        }
    }
}
