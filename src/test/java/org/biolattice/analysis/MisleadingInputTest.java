package org.biolattice.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Input that once gave a confident wrong number, or a refusal that did not help. */
class MisleadingInputTest {
    @TempDir
    Path folder;

    private SmallStudy study;
    private static Kinetics sound;

    @BeforeAll
    static void measureTheSoundStudy(@TempDir Path own) throws IOException {
        sound = new SmallStudy().analyse(own).lesions().get(0).kinetics();
    }

    @BeforeEach
    void soundStudy() throws IOException {
        study = new SmallStudy();
    }

    @ParameterizedTest
    @EnumSource(
            value = Vr.class,
            names = {"FL", "UN"})
    void philipsScaleIsUndone(Vr vr) throws IOException {
        // The rescale is for display, and the private slope says that the stored values are the signal.
        byte[] one = ByteBuffer.allocate(4)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putFloat(1)
                .array();
        study.edit(
                1,
                image -> image.numbers(Tag.RESCALE_SLOPE, 1.05)
                        .bytes(0x2005_0011, Vr.LO, "Philips MR Imaging DD 001 ".getBytes(UTF_8))
                        .bytes(0x2005_110E, vr, one));

        assertSameKinetics(study.analyse(folder));
    }

    @ParameterizedTest
    @CsvSource({"1, 0.88", "2, 0.9", "3, 1.1"})
    void aSlightChangeOfGainIsUndone(int phase, double gain) throws IOException {
        study.edit(phase, image -> image.numbers(Tag.RESCALE_SLOPE, gain));

        assertSameKinetics(study.analyse(folder), "changed-gain");
    }

    @Test
    void falseTimesYieldToNumbersAndPixels() throws IOException {
        IntStream.of(1, 2, 3)
                .forEach(phase -> study.edit(
                        phase,
                        image -> image.text(Tag.ACQUISITION_TIME, "2300" + (40 - 10 * phase))
                                .remove(Tag.TEMPORAL_POSITION_IDENTIFIER, Tag.TRIGGER_TIME, Tag.CONTENT_TIME)));
        study.editAll(image -> image.text(Tag.SERIES_DESCRIPTION, "dyn"))
                .edit(0, image -> image.text(Tag.ACQUISITION_TIME, "225500"));

        Analysis analysis = study.analyse(folder);

        assertThat(analysis.checks()).extracting(Check::name).contains("order-in-doubt");
        assertThat(analysis.lesions().get(0).kinetics().meanSignals()).isEqualTo(sound.meanSignals());
    }

    @Test
    void derivedImagesAndAPreOfOtherTimingAreUsedIfThereIsNothingElse() throws IOException {
        assertSameKinetics(
                new SmallStudy()
                        .editAll(image -> image.text(Tag.IMAGE_TYPE, "DERIVED", "SECONDARY", "OTHER"))
                        .analyse(folder),
                "derived-images");
        study.editAll(image -> image.numbers(Tag.REPETITION_TIME, 5))
                .edit(0, image -> image.numbers(Tag.REPETITION_TIME, 6));
        assertSameKinetics(study.analyse(folder), "timing-differs");
    }

    @Test
    void timeCountsFromTheArrivalOfContrastAndAShortRunHasNoLatePhase() throws IOException {
        Analysis analysis =
                analyse(Duration.ofSeconds(30), voxels(0), voxels(0), voxels(0), voxels(1), voxels(2), voxels(3));

        assertThat(analysis.runs().get(0).run().phases())
                .extracting(Phase::seconds)
                .containsExactly(null, 15.0, 45.0, 75.0);
        assertThat(analysis.lesions().get(0).kinetics().delayed()).isNull();
        assertThat(analysis.checks()).extracting(Check::name).containsExactly("several-baselines", "no-late-phase");
    }

    @Test
    void whatIsNotRawSignalIsLeftOutOrRefused() throws IOException {
        Volume subtraction = voxels(1).minus(voxels(0));
        Volume shifted = Volume.of(subtraction.grid(), i -> subtraction.at(i) + 900);
        Volume pre = voxels(0);

        Analysis withSubtraction = analyse(null, voxels(0), voxels(1), voxels(2), shifted);

        assertThat(withSubtraction.checks()).extracting(Check::name).contains("not-raw-signal");
        assertThat(withSubtraction.runs().get(0).run().phases()).hasSize(3);
        assertThat(analyse(null, Volume.of(pre.grid(), i -> (pre.at(i) - 80) / 90), voxels(1))
                        .reason())
                .contains("z-score");
        assertThat(analyse(null, voxels(0), voxels(1).times(6)).reason()).contains("more than a receiver changes");
    }

    @Test
    void aGeometryInWhichNoWomanCouldLieIsRefused() throws IOException {
        Grid grid = voxels(0).grid();
        Grid backward =
                Grid.of(grid::size, grid.origin(), axis -> grid.step(axis).times(axis == 2 ? 1 : -1));
        Grid huge = Grid.of(grid::size, grid.origin(), axis -> grid.step(axis).times(10));

        for (Grid wrong : List.of(backward, huge)) {
            assertThat(analyse(
                                    null,
                                    new Volume(wrong, voxels(0).voxels()),
                                    new Volume(wrong, voxels(1).voxels()))
                            .checks())
                    .extracting(Check::name)
                    .containsExactly("impossible-geometry");
        }
    }

    @Test
    void oneBreastIsKnownByItsShapeAndAHeadIsNot() throws IOException {
        UnaryOperator<DataSet.Builder> unnamed =
                image -> image.remove(Tag.BODY_PART_EXAMINED, Tag.STUDY_DESCRIPTION, Tag.PROTOCOL_NAME);
        var breast = new SmallStudy(new Phantom(3, new Protocol(Plane.AXIAL, 2, 3, 2, false, true, 0.04, 0), 1));
        Grid grid = voxels(0).grid();
        for (int phase = 0; phase < 4; phase++) {
            double lump = phase == 0 ? 200 : 600;
            study.replaceVoxels(phase, Volume.of(grid, i -> {
                double radius = grid.position(i).distanceTo(grid.bounds().centre());
                return radius < 15 ? lump : radius < 75 ? 200 : 5 + i % 7;
            }));
        }

        assertThat(breast.editAll(unnamed).analyse(folder).status()).isEqualTo(Analysis.Status.ANALYSED);
        assertThat(study.editAll(unnamed).analyse(folder).status()).isEqualTo(Analysis.Status.SKIPPED);
    }

    @Test
    void noVoxelCountsTwiceAndNoLesionIsLargerThanABreast() throws IOException {
        var around = new PatientBox(SmallStudy.MASS, SmallStudy.MASS);
        Path files = study.write(folder);
        Function<Lesion, Integer> count =
                lesion -> lesion.kinetics().functionalVoxels().count();
        var wide = new GivenRegion.Box(around.widened(16));

        List<Lesion> alone = TestData.analyse(files, TestData.STILL.withRegions(List.of(wide)))
                .lesions();
        List<Lesion> nested = TestData.analyse(
                        files, TestData.STILL.withRegions(List.of(wide, new GivenRegion.Box(around.widened(6)))))
                .lesions();
        Analysis everything = TestData.analyse(
                files,
                TestData.STILL.withRegions(
                        List.of(new GivenRegion.Voxels(Mask.of(voxels(0).grid(), i -> true)))));

        assertThat(count.apply(nested.get(0)) + count.apply(nested.get(1))).isEqualTo(count.apply(alone.get(0)));
        assertThat(everything.checks()).extracting(Check::name).contains("impossible-lesion");
    }

    @Test
    void brightFatIsNamedAndTheCourseStartsAtThePeak() throws IOException {
        Painted scan = Painted.of(3, new Protocol(Plane.AXIAL, 2, 3, 4, true, false, 0.04, 0), 0)
                .paint(place -> place.distanceTo(new Vector3(85, -35, 0)) < 12, 250, 700, 620, 590);

        Analysis analysis = analyse(Duration.ofMinutes(2), scan.phases().toArray(Volume[]::new));

        assertThat(analysis.checks()).extracting(Check::name).contains("fat-not-suppressed");
        assertThat(analysis.lesions().get(0).kinetics().earlyPhase()).isEqualTo(2);
        assertThat(analysis.lesions().get(0).kinetics().delayed().course()).isEqualTo(Kinetics.Course.WASHOUT);
    }

    private void assertSameKinetics(Analysis analysis, String... checks) {
        assertThat(analysis.checks()).extracting(Check::name).containsOnly(checks);
        Kinetics kinetics = analysis.lesions().get(0).kinetics();
        for (int phase = 1; phase < 4; phase++) {
            assertThat(kinetics.curvePercent().get(phase))
                    .isCloseTo(sound.curvePercent().get(phase), withinPercentage(3));
        }
    }

    private Analysis analyse(Duration interval, Volume... volumes) throws IOException {
        List<Path> files = new ArrayList<>();
        for (Volume volume : volumes) {
            files.add(folder.resolve(files.size() + ".nii"));
            Painted.write(volume, files.get(files.size() - 1));
        }
        try (VolumeInput input = VolumeInput.open(files, interval)) {
            return new Analyser(TestData.bundledModel(), TestData.STILL).analysePhases(input.phases(), input.checks());
        }
    }

    private static Volume voxels(int phase) throws IOException {
        return SmallStudy.voxels(phase);
    }
}
