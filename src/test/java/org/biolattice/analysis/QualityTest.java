package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubt;
import org.biolattice.phantom.Protocol;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each fault of a scan or a given mask is named by its own check, and by no other. */
class QualityTest {
    private static final Grid GRID = SmallStudy.PHANTOM.grid();
    private static final List<Volume> PHASES = new ArrayList<>();
    private static Lesion sound;

    @BeforeAll
    static void measureTheSoundStudy() throws IOException {
        PHASES.addAll(Painted.of(SmallStudy.PHANTOM).phases());
        Analysis analysis = analyse(PHASES);
        assertThat(warnings(analysis)).isEmpty();
        sound = analysis.lesions().get(0);
    }

    @Test
    void aWeakInjection() throws IOException {
        Analysis analysis = changed((phase, i) -> 0.7 * at(0, i) + 0.3 * at(phase, i));

        assertThat(warnings(analysis)).contains("weak-injection");
        assertThat(analysis.breasts().get(0).checks())
                .as("the anatomy's network knows gland by its enhancement too")
                .anyMatch(check -> check.doubts().contains(Doubt.GLAND));
    }

    @Test
    void contrastThatArrivesAfterTheEarlyPhase() throws IOException {
        assertThat(warnings(analyse(List.of(
                        PHASES.get(0), Volume.of(GRID, i -> 0.65 * at(0, i) + 0.35 * at(1, i)), PHASES.get(1)))))
                .contains("late-arrival");
    }

    @Test
    void aConstantThatWasAdded() throws IOException {
        double offset = 0.4 * sound.kinetics().meanSignals().get(0);

        assertThat(warnings(changed((phase, i) -> at(phase, i) + offset))).containsExactly("signal-offset");
    }

    @Test
    void clippingDoubtsTheKineticsOfItsFindingAndNotItsSize() throws IOException {
        double top = Math.rint(sound.kinetics().meanSignals().get(2));

        Analysis analysis = changed((phase, i) -> Math.min(top, at(phase, i)));

        assertThat(warnings(analysis)).contains("clipped-signal");
        assertThat(analysis.lesions().get(0).isDoubtful(List.of(Doubt.KINETICS)))
                .isTrue();
        assertThat(analysis.lesions().get(0).isDoubtful(List.of(Doubt.SIZE))).isFalse();
    }

    @Test
    void slicesThatWereScaledEachByItself() throws IOException {
        assertThat(warnings(changed((phase, i) ->
                        at(phase, i) * (phase > 0 && GRID.coordinate(i, 2) % 3 == 0 ? 0.85 : 1))))
                .contains("slices-scaled-apart");
    }

    @Test
    void fatSuppressionThatFailsOnOneSideOrInOnePhase() throws IOException {
        Volume bright = Painted.of(3, new Protocol(Plane.AXIAL, 2, 3, 1, true, false, 0.04, 0), 1)
                .phases()
                .get(0);
        IntToDoubleFunction fat = i -> Math.max(0, bright.at(i) - at(0, i));

        Analysis oneSide =
                changed((phase, i) -> at(phase, i) + (GRID.position(i).x() > 90 ? fat.applyAsDouble(i) : 0));
        Analysis onePhase = changed((phase, i) -> at(phase, i) + (phase == 3 ? fat.applyAsDouble(i) : 0));

        assertThat(oneSide.checks())
                .filteredOn(check -> check.breast() != null)
                .extracting(Check::name, Check::breast)
                .containsExactly(tuple("fat-suppression-failed", "left"));
        assertThat(warnings(onePhase)).contains("fat-suppression-changed");
    }

    @ParameterizedTest
    @CsvSource({"1, repeated-phase", "0, phase-without-contrast"})
    void aLastPhaseThatIsAnEarlierOneIsLeftOut(int earlier, String name) throws IOException {
        var noise = new Random(1);
        Analysis analysis = analyse(List.of(
                PHASES.get(0),
                PHASES.get(1),
                Volume.of(GRID, i -> at(earlier, i) + (earlier == 0 ? noise.nextDouble() : 0))));

        assertThat(warnings(analysis)).containsExactly(name);
        assertThat(analysis.lesions().get(0).kinetics().delayed()).isNull();
        assertThat(ftvMl(analysis)).isCloseTo(sound.kinetics().functionalVolumeMl(), withinPercentage(10));
    }

    @Test
    void aPhaseThatIsMirroredBlankOrInterpolated() throws IOException {
        assertThat(warnings(changed((phase, i) ->
                        at(phase, phase == 3 ? i + GRID.nx() - 1 - 2 * GRID.coordinate(i, 0) : i))))
                .contains("phase-mirrored")
                .doesNotContain("fat-suppression-changed");
        assertThat(warnings(changed((phase, i) -> phase == 3 && 3 * i > 2 * GRID.voxelCount() ? 0 : at(phase, i))))
                .contains("phase-partly-blank")
                .doesNotContain("fat-suppression-changed", "phase-without-contrast");
        Volume smooth = Filters.gaussian(PHASES.get(0), 0.8 * GRID.spacingMm(0));
        assertThat(warnings(changed((phase, i) -> phase == 0 ? smooth.at(i) : at(phase, i))))
                .containsExactly("sharpness-differs");
    }

    @Test
    void aThinRealWindowIsNotTakenForMirrored() throws IOException {
        assertThat(warnings(TestData.analyseCase("crops", "ISPY2-123660", AnalysisSettings.DEFAULT)))
                .doesNotContain("phase-mirrored");
    }

    @Test
    void aSlabHasItsLesionAndNoGland() throws IOException {
        int middle = (int) GRID.locate(SmallStudy.MASS).z();
        List<Volume> slab = new ArrayList<>();
        for (Volume phase : PHASES) {
            slab.add(phase.read(GRID.all().slices(middle - 7, middle + 8)));
        }

        Analysis analysis = analyse(slab);

        assertThat(warnings(analysis)).containsExactly("little-of-breast-in-view");
        assertThat(TestData.stored(analysis).breasts())
                .isNotEmpty()
                .allSatisfy(
                        breast -> assertThat(breast.value(BreastMeasures.BPE)).isNull());
        assertThat(ftvMl(analysis))
                .isCloseTo(sound.kinetics().functionalVoxels().volumeMl(), withinPercentage(10));
    }

    @Test
    void motionThatIsNotCorrected() throws IOException {
        assertThat(warnings(changed((phase, i) -> at(phase, phase == 0 ? Math.max(0, i - 2) : i))))
                .contains("motion-left");
    }

    @Test
    void withoutAnEarlyPhaseTheKineticsAreAbsent() throws IOException {
        List<Phase> phases = IntStream.range(0, 3)
                .mapToObj(i -> new Phase("phase " + i, PHASES.get(i), null, i == 0 ? null : 100.0 + 300 * i))
                .toList();

        StoredLesion lesion = TestData.stored(
                        new Analyser(TestData.bundledModel(), TestData.STILL).analysePhases(phases, List.of()))
                .lesions()
                .get(0);

        assertThat(lesion.value(LesionMeasures.FTV)).isNull();
        assertThat(lesion.value(LesionMeasures.LONG_AXIS)).isNotNull();
    }

    @Test
    void aSlowWashInIsComparedWithTheBaseline() throws IOException {
        List<Volume> tiny = Painted.of(SmallStudy.TINY).phases();
        List<Volume> quick = IntStream.range(0, 14)
                .mapToObj(phase -> Volume.of(
                        tiny.get(0).grid(),
                        i -> tiny.get(0).at(i)
                                + Math.max(0, phase - 1)
                                        / 12.0
                                        * (tiny.get(1).at(i) - tiny.get(0).at(i))))
                .toList();

        Analysis analysis = analyse(quick);

        assertThat(analysis.lesions()).hasSize(1);
        assertThat(warnings(analysis)).contains("no-early-phase");
    }

    @Test
    void aMassHasOneFtvWhoeverPlacesIt() throws IOException {
        double ml = sound.kinetics().functionalVoxels().volumeMl();

        Analysis given = withMask(mask());

        assertThat(warnings(given)).isEmpty();
        assertThat(List.of(
                        given,
                        withMask(mask().dilated(2)),
                        analyse(List.of(PHASES.get(0), PHASES.get(1), PHASES.get(3)))))
                .allSatisfy(analysis -> assertThat(ftvMl(analysis)).isCloseTo(ml, withinPercentage(10)));
    }

    @Test
    void theLongAxisSpansTheGapsOfAFinding() throws IOException {
        Vector3 apart = SmallStudy.MASS.plus(new Vector3(0, 30, 0));
        Mask two = Mask.of(
                GRID,
                i -> Math.min(
                                GRID.position(i).distanceTo(SmallStudy.MASS),
                                GRID.position(i).distanceTo(apart))
                        < 6);

        assertThat(TestData.stored(withMask(two)).lesions().get(0).amount(LesionMeasures.LONG_AXIS))
                .isBetween(38.0, 44.0);
    }

    static Stream<Arguments> faultyMasks() {
        Mask mask = mask();
        return Stream.of(
                Arguments.of(
                        "mask-misplaced",
                        "in reverse order",
                        Mask.ofCoordinates(GRID, (x, y, z) -> mask.has(x, GRID.ny() - 1 - y, z))),
                Arguments.of("mask-misplaced", "mm away", Mask.ofCoordinates(GRID, (x, y, z) -> mask.has(x - 4, y, z))),
                Arguments.of(
                        "region-incomplete", "not filled between", mask.where(i -> GRID.coordinate(i, 2) % 2 == 0)),
                Arguments.of("mask-not-an-outline", "filled box", Mask.of(GRID.crop(mask.block()), i -> true)),
                Arguments.of("mask-not-an-outline", "does not enhance", mask.dilated(8)));
    }

    @ParameterizedTest
    @MethodSource("faultyMasks")
    void aFaultyMaskIsNamedWithItsCause(String name, String cause, Mask mask) throws IOException {
        assertThat(withMask(mask).lesions().get(0).checks())
                .anySatisfy(check -> assertThat(check.name() + ": " + check.message())
                        .startsWith(name)
                        .contains(cause));
    }

    private static Mask mask() {
        return sound.outline().mask().onto(GRID);
    }

    private static Analysis withMask(Mask mask) throws IOException {
        return new Painted(PHASES)
                .analyse(TestData.STILL.withRegions(List.of(new GivenRegion.Voxels(mask.trimmed(0)))));
    }

    private static double ftvMl(Analysis analysis) {
        return analysis.lesions().get(0).kinetics().functionalVoxels().volumeMl();
    }

    private static double at(int phase, int voxel) {
        return PHASES.get(phase).at(voxel);
    }

    private static Analysis changed(ToDoubleBiFunction<Integer, Integer> signal) throws IOException {
        return analyse(IntStream.range(0, PHASES.size())
                .mapToObj(phase -> Volume.of(GRID, i -> signal.applyAsDouble(phase, i)))
                .toList());
    }

    private static Analysis analyse(List<Volume> phases) throws IOException {
        return new Painted(phases).analyse(TestData.STILL);
    }

    private static List<String> warnings(Analysis analysis) {
        return analysis.checks().stream()
                .filter(Check::warns)
                .map(Check::name)
                .distinct()
                .filter(name -> !name.equals("no-phase-times"))
                .toList();
    }
}
