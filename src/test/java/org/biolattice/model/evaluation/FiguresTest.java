package org.biolattice.model.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FiguresTest {
    private static final List<String> NAMES = List.of("no", "yes");

    @Test
    void eachFigureIsWhatItsDefinitionGives() {
        Figures figures = Figures.of(
                List.of(outcome(1, 0.9), outcome(1, 0.4), outcome(0, 0.6), outcome(0, 0.4), outcome(0, 0.1)), NAMES);

        assertThat(figures.auc()).isEqualTo(4.5 / 6);
        assertThat(figures.confusion()).isDeepEqualTo(new int[][] {{2, 1}, {1, 1}});
        assertThat(List.of(
                        figures.accuracy(), figures.sensitivity(), figures.specificity(), figures.majorityAccuracy()))
                .containsExactly(0.6, 0.5, 2.0 / 3, 0.6);
        assertThat(figures.calibration().brierScore()).isCloseTo((0.01 + 0.36 + 0.36 + 0.16 + 0.01) / 5, within(1e-12));
        assertThat(figures.calibration().expectedError()).isCloseTo((0.1 + 0.6 + 2 * 0.1 + 0.1) / 5, within(1e-12));
    }

    @Test
    void withOneClassAucIsUndefined() {
        Figures figures = Figures.of(List.of(outcome(0, 0.9), outcome(0, 0.2)), NAMES);

        assertThat(Arrays.asList(figures.auc(), figures.aucInterval(), figures.sensitivity(), figures.specificity()))
                .containsExactly(null, null, null, 0.5);
    }

    @Test
    void theIntervalCoversChanceAboutAsOftenAsItSays() {
        var random = new Random(1);
        long covering = Stream.generate(() -> Figures.of(
                                IntStream.range(0, 40)
                                        .mapToObj(i -> outcome(i % 2, random.nextDouble()))
                                        .toList(),
                                NAMES)
                        .aucInterval())
                .limit(60)
                .filter(interval -> interval.get(0) <= 0.5 && interval.get(1) >= 0.5)
                .count();

        assertThat(covering).isBetween(52L, 59L);
    }

    private static Outcome outcome(int label, double probability) {
        return new Outcome("", label, probability >= 0.5 ? 1 : 0, new double[] {1 - probability, probability});
    }
}
