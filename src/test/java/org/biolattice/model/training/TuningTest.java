package org.biolattice.model.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.biolattice.model.Calibration;
import org.biolattice.model.Score;
import org.biolattice.model.Scorer;
import org.junit.jupiter.api.Test;

class TuningTest {
    @Test
    void calibrationUndoesOverconfidenceAndBias() {
        var random = new Random(1);
        double[] truth = random.doubles(400, -3, 3).toArray();
        int[] labels = Arrays.stream(truth)
                .mapToInt(logit -> random.nextDouble() < Scorer.probability(logit) ? 1 : 0)
                .toArray();

        Calibration found = Tuning.calibration(
                Arrays.stream(truth)
                        .mapToObj(logit -> new double[] {4 * logit + 8})
                        .toList(),
                labels);

        assertThat(found.scale()).isCloseTo(0.25, within(0.05));
        assertThat(found.offset()).isCloseTo(-2, within(0.5));
    }

    @Test
    void theThresholdLiesWhereSensitivityPlusSpecificityIsHighest() {
        List<Score> scores = DoubleStream.of(-4, -3, -2, -1, 1, 2)
                .mapToObj(logit -> new Score(new double[] {logit}))
                .toList();

        assertThat(Tuning.threshold(scores, new int[] {0, 0, 1, 0, 1, 1})).isEqualTo(0.5);
        assertThat(Tuning.threshold(scores, new int[] {0, 0, 1, 1, 1, 1})).isEqualTo(Scorer.probability(-2.5));
    }
}
