package org.biolattice.model.training;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Normalisation;
import org.biolattice.cube.Recipe;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkTrainerTest {
    private static final Recipe RECIPE = new Recipe(8, 0.2, false, Normalisation.PER_CHANNEL);

    /** Memory that was read but never written shows only once earlier runs have left something in it. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4, 10})
    void aSeedGivesOneResultAtAnyWidth(int width) throws IOException {
        var random = new Random(1);
        List<LabelledCube> examples = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            float[] noise = new float[MicroCube.CHANNELS * 8 * 8 * 8];
            IntStream.range(0, noise.length).forEach(cell -> noise[cell] = random.nextFloat());
            examples.add(new LabelledCube(new MicroCube(8, noise), i % 2 == 0));
        }

        Set<Double> losses = new HashSet<>();
        for (int run = 0; run < 10; run++) {
            try (var trainer = new NetworkTrainer(new TrainingPlan(width, 1, 4, 0.001, 0.01, 1, 1), RECIPE, examples)) {
                trainer.trainEpoch();
                losses.add(trainer.loss(examples));
            }
        }

        assertThat(losses).singleElement().matches(Double::isFinite);
    }
}
