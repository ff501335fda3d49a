package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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

    /** Boxes of 10 to 80 mm on heart, liver and great vessels. They hold no part of a finding. */
    @ParameterizedTest
    @CsvSource({"chests,Chest_1", "chests,Chest_2", "chests,Chest_3", "chests,Chest_4", "studies," + TestData.DUKE})
    void boxesInTheChest(String cohort, String id) throws IOException {
        Analysis found = analyse(cohort, id, AnalysisSettings.DEFAULT);
        Mask chest = id.equals(TestData.DUKE)
                ? brightestInChest(found.runs().get(0))
                : MaskFile.labels(TestData.path("chests/organs/" + id + ".nii.gz"))
                        .get(0);
        int[] enhancing = chest.indices().toArray();
        var random = new Random(1);
        List<GivenRegion.Box> boxes = Stream.generate(
                        () -> chest.grid().position(enhancing[random.nextInt(enhancing.length)]))
                .map(centre -> new PatientBox(centre, centre).widened(5 + 35 * random.nextDouble()))
                .filter(box -> found.lesions().stream()
                        .allMatch(lesion -> lesion.outline().box().widened(10).overlap(box) == 0))
                .limit(BOXES)
                .map(GivenRegion.Box::new)
                .toList();

        DoubleSummaryStatistics high = analyse(cohort, id, TestData.STILL.withRegions(boxes)).lesions().stream()
                .mapToDouble(Lesion::probability)
                .filter(score -> score >= 0.5)
                .summaryStatistics();

        FinderEvaluation.row(
                id + ", boxes in the chest",
                high.getCount() + " of " + BOXES + " at or above 0.5"
                        + (high.getCount() == 0 ? "" : ", up to %.2f".formatted(high.getMax())));
        assertThat(high.getCount()).isZero();
    }

    private static Analysis analyse(String cohort, String id, AnalysisSettings settings) throws IOException {
        return id.equals(TestData.DUKE)
                ? TestData.analyse(TestData.study(id), settings)
                : TestData.analyseCase(cohort, id, settings);
    }

    private static Mask brightestInChest(SearchedRun searched) throws IOException {
        Mask chest = searched.anatomy().chest();
        Volume subtraction = searched.run().subtraction(chest.grid());
        double bright = Sample.of(chest.indices().mapToDouble(subtraction::at)).percentile(90);
        return chest.where(i -> subtraction.at(i) > bright);
    }
}
