package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.cohort.BoxTable;
import org.biolattice.testing.Painted;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.Stack;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RealStudiesTest {
    @ParameterizedTest
    @ValueSource(strings = {TestData.DUKE, TestData.UCSF})
    void withNoBoxTheFirstFindingIsThePublishedLesion(String name) throws IOException {
        JsonNode answers = TestData.answers(name);

        Analysis analysis = TestData.analysed(name);

        Lesion first = analysis.lesions().get(0);
        assertThat(TestData.publishedBox(name).contains(first.centroid())).isTrue();
        assertThat(analysis.lesions())
                .extracting(lesion -> lesion.side().label())
                .containsOnly(answers.get("side").asText());
        assertThat(first.run().phases().stream()
                        .map(phase -> phase.acquisition().seriesNumber())
                        .toList()
                        .toString()
                        .replace(" ", ""))
                .isEqualTo(answers.get("phaseSeriesNumbers").toString());
        assertThat(analysis.checks()).isEmpty();
        assertThat(Drawings.latestFirst(TestData.files(TestData.study(name))))
                .as("the tissue SEG is no drawing")
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {TestData.DUKE, TestData.UCSF})
    void functionalVolumeInThePublishedBoxIsTheKnownOne(String name) throws IOException {
        JsonNode answers = TestData.answers(name);

        Kinetics kinetics = TestData.analyse(
                        TestData.study(name), TestData.boxWithoutMotion(TestData.publishedBox(name)))
                .lesions()
                .get(0)
                .kinetics();

        assertThat(kinetics.functionalVoxels().count())
                .isEqualTo(answers.get("ftvVoxels").asInt());
        assertThat(kinetics.functionalVolumeMl()).isCloseTo(answers.get("ftvMl").asDouble(), withinPercentage(0.5));
        assertThat(kinetics.earlyPhase()).isEqualTo(answers.get("earlyPhase").asInt());
        assertThat(kinetics.delayed().latePhase())
                .isEqualTo(answers.get("latePhase").asInt());
    }

    @Test
    void aMassKeepsItsFtvWithoutTheFirstPhaseThoughGlandThenJoinsItToTheSecond() throws IOException {
        Lesion scanned = TestData.analysed(TestData.DUKE).lesions().get(0);
        AlignedRun run = scanned.run();
        Grid around =
                run.grid().crop(run.grid().voxelsIn(scanned.outline().box().widened(55)));

        Lesion later = new Painted(List.of(
                        run.readUnsmoothed(0, around), run.readUnsmoothed(2, around), run.readUnsmoothed(4, around)))
                .analyse()
                .lesions()
                .get(0);

        assertThat(later.axes().longAxis().lengthMm())
                .isCloseTo(scanned.axes().longAxis().lengthMm(), withinPercentage(15));
        assertThat(later.kinetics().functionalVolumeMl())
                .isCloseTo(scanned.kinetics().functionalVolumeMl(), withinPercentage(10));
    }

    @Test
    void ghostsInTheFlankDoNotCountAsBackgroundEnhancement() throws IOException {
        Analysis scanned = TestData.analysed(TestData.DUKE);
        AlignedRun run = scanned.lesions().get(0).run();
        Grid grid = run.grid().respaced(axis -> axis == 2 ? 2.2 : 1.5);

        // The early phase is the same, but the anatomy is now seen in it, and so are its ghosts.
        Analysis later = new Painted(List.of(run.read(0, grid), run.read(2, grid))).analyse();

        assertThat(later.breasts().get(1).bpePercent())
                .isCloseTo(scanned.breasts().get(1).bpePercent(), within(5.0));
    }

    @Test
    void realFatThatIsNotSuppressedIsWarnedOf() throws IOException {
        AlignedRun run = TestData.analysed(TestData.DUKE).lesions().get(0).run();
        Grid grid = run.grid().respaced(axis -> 2);
        Stack t1 = Stack.of(
                Frame.of(TestData.files(TestData.study(TestData.DUKE).resolve("26.000000-ax t1 tse c-22492"))).stream()
                        .sorted(Comparator.comparingDouble(
                                frame -> frame.position().z()))
                        .toList());
        Volume bright = Resampling.onto(grid, t1.read(t1.grid().all()));
        // The series has a gain of its own, so it is scaled to fat's usual level beside the run's enhancement.
        double gain = 550
                / Mask.of(grid, i -> grid.position(i).distanceTo(new Vector3(-85, -55, -30)) < 30)
                        .mean(bright);
        Volume pre = run.read(0, grid);
        Volume early = run.read(1, grid);

        Analysis analysis = new Painted(List.of(
                        Volume.of(grid, i -> gain * bright.at(i)),
                        Volume.of(grid, i -> Math.abs(gain * bright.at(i) + early.at(i) - pre.at(i)))))
                .analyse();

        assertThat(analysis.checks()).extracting(Check::name).contains("fat-not-suppressed");
    }

    @Test
    void aDiffuseCancerIsWholeThoughItKeepsRising() throws IOException {
        Lesion scanned = TestData.analysed(TestData.UCSF).lesions().get(0);
        Volume pre = scanned.run().read(0, scanned.run().grid());
        Volume early = scanned.run().read(1, pre.grid());
        Volume late = Volume.of(pre.grid(), i -> Math.max(0, pre.at(i) + 1.5 * (early.at(i) - pre.at(i))));

        Lesion rising =
                new Painted(List.of(pre, early, late)).analyse().lesions().get(0);

        assertThat(rising.volumeMl()).isCloseTo(scanned.volumeMl(), withinPercentage(15));
    }

    @Test
    void thePublishedBoxWeavesTheReferenceCubeWhetherInMillimetresOrFromTheTable() throws IOException {
        List<GivenRegion> regions = List.of(
                new GivenRegion.Box(TestData.publishedBox(TestData.DUKE)),
                BoxTable.read(TestData.path("duke-tables/Annotation_Boxes.xlsx"))
                        .boxesOf(TestData.DUKE)
                        .get(0));
        float[] reference = TestData.npyValues(TestData.path("cubes/Breast_MRI_153_lattice.npy"));

        List<Lesion> lesions = TestData.analyse(TestData.study(TestData.DUKE), TestData.STILL.withRegions(regions))
                .lesions();

        assertThat(lesions)
                .extracting(lesion -> lesion.outline().source())
                .containsExactly(Outline.Source.BOX, Outline.Source.TABLE);
        for (Lesion lesion : lesions) {
            assertThat(lesion.axes().longAxis().lengthMm())
                    .as("without the vessel")
                    .isBetween(21.0, 25.0);
            assertThat(lesion.probability()).isGreaterThan(0.7);
            for (int start = 0, length = reference.length / 3; start < reference.length; start += length) {
                float[] expected = Arrays.copyOfRange(reference, start, start + length);
                double largest = IntStream.range(0, length)
                        .mapToDouble(i -> expected[i])
                        .max()
                        .orElseThrow();
                assertThat(Arrays.copyOfRange(lesion.cube().values(), start, start + length))
                        .containsExactly(expected, within((float) (1e-5 * largest)));
            }
        }
    }
}
