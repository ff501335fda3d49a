package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.testing.TestData;
import org.biolattice.volume.PatientBox;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Prints the bundled model's scores on the real studies, for docs/models.md: {@code mvn test
 * -Dtest=RealScoresEvaluation}.
 */
class RealScoresEvaluation {
    private static final int BOXES = 40;
    private static final double HALF_SIDE_MM = 10;

    @ParameterizedTest
    @ValueSource(strings = {TestData.DUKE, TestData.UCSF})
    void lesionsAndLesionFreeTissue(String name) throws IOException {
        Analysis found = TestData.analyse(TestData.study(name), AnalysisSettings.DEFAULT);
        PatientBox published = TestData.publishedBox(name);
        Breasts breasts = found.runs().get(0).run().breasts();
        List<PatientBox> lesions = Stream.concat(
                        Stream.of(published),
                        found.lesions().stream().map(lesion -> lesion.outline().box()))
                .toList();
        Stream<PatientBox> elsewhere = new Random(1)
                .ints(0, breasts.grid().voxelCount())
                .filter(i -> breasts.behindChestMm(i) < 0)
                .mapToObj(i -> new PatientBox(
                                breasts.grid().position(i), breasts.grid().position(i))
                        .widened(HALF_SIDE_MM))
                .filter(box ->
                        lesions.stream().allMatch(lesion -> lesion.widened(5).overlap(box) == 0))
                .limit(BOXES);

        List<Lesion> scored = TestData.analyse(
                        TestData.study(name),
                        AnalysisSettings.DEFAULT.withRegions(Stream.concat(Stream.of(published), elsewhere)
                                .map(GivenRegion.Box::new)
                                .toList()))
                .lesions();

        double[] free = scored.stream()
                .skip(1)
                .mapToDouble(Lesion::probability)
                .sorted()
                .toArray();
        assertThat(free).hasSize(BOXES);
        FinderEvaluation.row(
                name + ", published box", "%.3f".formatted(scored.get(0).probability()));
        FinderEvaluation.row(
                name + ", findings",
                found.lesions().stream()
                        .map(lesion -> "%.3f".formatted(lesion.probability()))
                        .toList()
                        .toString());
        FinderEvaluation.row(
                name + ", lesion-free boxes",
                "median %.3f, highest %.3f, %d of %d at or above 0.5"
                        .formatted(
                                free[BOXES / 2],
                                free[BOXES - 1],
                                Arrays.stream(free)
                                        .filter(score -> score >= 0.5)
                                        .count(),
                                BOXES));
    }
}
