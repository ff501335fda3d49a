package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.report.Results;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.series.SliceEncoder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each fault is put into a sound phantom study, which must then be analysed rightly or refused by name. */
class ChecksTest {
    @TempDir
    Path folder;

    private SmallStudy study;

    @BeforeEach
    void soundStudy() throws IOException {
        study = new SmallStudy();
    }

    @Test
    void aSoundStudyRaisesNoCheckAndGivesTheSameFingerprintTwice() throws IOException {
        Analysis analysis = analysedWith();

        assertThat(fingerprintOf(study.analyse(folder))).isEqualTo(fingerprintOf(analysis));
        assertThat(fingerprintOf(TestData.analyse(
                        study.write(folder),
                        TestData.boxWithoutMotion(
                                analysis.lesions().get(0).outline().box()))))
                .isNotEqualTo(fingerprintOf(analysis));
    }

    @Test
    void aGapInAnEarlyPhaseIsRefusedAndNamed() throws IOException {
        study.phases.get(1).remove(20);

        assertThat(refusedFor("missing-slice").reason()).contains("series 2", "gap of 6 mm", "z = ");
    }

    @Test
    void aLaterPhaseWithAGapOrCutShortIsLeftOut() throws IOException {
        study.phases.get(2).remove(20);
        study.phases.get(3).subList(30, study.phases.get(3).size()).clear();

        Analysis analysis = analysedWith("missing-slice", "short-phase", "one-post-contrast-phase");

        assertThat(analysis.seemsIncomplete()).isTrue();
        assertThat(analysis.series()).extracting(SeriesUse::used).containsExactly(true, true, false, false);
        assertThat(analysis.lesions().get(0).kinetics().delayed()).isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theLastPhaseOfOneSeriesMayBeCutShort(boolean withTimes) throws IOException {
        var number = new AtomicInteger();
        study.editAll(image -> (withTimes ? image : image.remove(Tag.ACQUISITION_TIME))
                .text(Tag.SERIES_INSTANCE_UID, "1.2")
                .text(Tag.SERIES_DESCRIPTION, "dyn")
                .numbers(Tag.SERIES_NUMBER, 2)
                .numbers(Tag.INSTANCE_NUMBER, number.incrementAndGet()));
        study.phases.get(3).subList(30, study.phases.get(3).size()).clear();

        assertThat((withTimes ? analysedWith("short-phase") : analysedWith("short-phase", "no-phase-times"))
                        .runs()
                        .get(0)
                        .run()
                        .phases())
                .hasSize(3);
    }

    @Test
    void aPhaseThatIsMissingByItsNumberIsReported() throws IOException {
        study.phases.remove(1);

        assertThat(analysedWith("missing-phase", "no-early-phase").seemsIncomplete())
                .isTrue();
    }

    @Test
    void anUnnamedLocalizerOfAnotherProtocolIsOnlyLeftOut() throws IOException {
        String fingerprint = fingerprintOf(
                study.editAll(image -> image.remove(Tag.SERIES_DESCRIPTION)).analyse(folder));
        study.phases.add(study.phases.get(0).stream()
                .limit(9)
                .map(image -> image.toBuilder()
                        .text(Tag.SERIES_INSTANCE_UID, "1.2")
                        .numbers(Tag.SERIES_NUMBER, 0)
                        .numbers(Tag.FLIP_ANGLE, 30)
                        .numbers(
                                Tag.IMAGE_ORIENTATION_PATIENT,
                                1,
                                0,
                                0,
                                0,
                                image.integer(Tag.INSTANCE_NUMBER, 0) % 2,
                                1 - image.integer(Tag.INSTANCE_NUMBER, 0) % 2)
                        .build())
                .toList());

        assertThat(fingerprintOf(analysedWith("mixed-orientation"))).isEqualTo(fingerprint);
    }

    @Test
    void aShortPreIsRefused() throws IOException {
        study.phases.get(0).remove(0);

        refusedFor("short-phase");
    }

    @Test
    void unevenSpacingIsRefused() throws IOException {
        List<DataSet> pre = study.phases.get(0);
        pre.set(
                9,
                pre.get(9).toBuilder()
                        .numbers(
                                Tag.IMAGE_POSITION_PATIENT,
                                SmallStudy.PHANTOM.grid().position(0, 0, 9.4).toArray())
                        .build());

        refusedFor("uneven-spacing");
    }

    @Test
    void aPreWithMixedOrientationIsRefusedRatherThanReplacedByAPostPhase() throws IOException {
        List<DataSet> pre = study.phases.get(0);
        pre.set(
                9,
                pre.get(9).toBuilder()
                        .numbers(Tag.IMAGE_ORIENTATION_PATIENT, 0, 1, 0, 0, 0, -1)
                        .build());

        refusedFor("mixed-orientation");
    }

    @Test
    void duplicatesAndRepeatedInstanceNumbersDoNoHarm() throws IOException {
        study.editAll(image -> image.numbers(Tag.INSTANCE_NUMBER, 1));
        study.phases.get(1).add(study.phases.get(1).get(5));
        study.phases
                .get(1)
                .add(study.phases.get(1).get(6).toBuilder()
                        .text(Tag.SOP_INSTANCE_UID, "1.2.3")
                        .numbers(Tag.INSTANCE_NUMBER, 99)
                        .build());

        analysedWith("duplicates");
    }

    @Test
    void preOnAnotherGridAndFrameOfReferenceIsResampled() throws IOException {
        study.replaceVoxels(
                0,
                Resampling.onto(
                        Plane.AXIAL.gridOver(SmallStudy.PHANTOM.grid().bounds().widened(3), 1.7, 2.2),
                        SmallStudy.voxels(0)));
        study.edit(0, image -> image.text(Tag.FRAME_OF_REFERENCE_UID, "1.2.3"));

        analysedWith("frames-of-reference-differ", "grids-differ");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 1.5, 3})
    void aChangedReceiverGainIsUndone(double gain) throws IOException {
        double truth = analysedWith().lesions().get(0).kinetics().enhancementPercent();
        study.edit(0, image -> image.numbers(Tag.RESCALE_SLOPE, gain));

        assertThat(analysedWith("changed-gain").lesions().get(0).kinetics().enhancementPercent())
                .isCloseTo(truth, withinPercentage(10));
    }

    @Test
    void aRescaleThatDiffersFromSliceToSliceIsApplied() throws IOException {
        Volume post = SmallStudy.voxels(1);
        DataSet doubled = new SliceEncoder(post.times(2))
                .addSlice(study.phases.get(1).get(20).toBuilder(), 20)
                .numbers(Tag.RESCALE_SLOPE, 0.5)
                .build();
        study.phases.get(1).set(20, doubled);

        assertThat(analysedWith().runs().get(0).run().read(1, post.grid()).voxels())
                .isEqualTo(post.voxels());
    }

    @Test
    void aRunWithoutItsPreIsRefused() throws IOException {
        study.phases.remove(0);

        refusedFor("no-enhancement");
    }

    @Test
    void aFailedInjectionIsRefusedEvenIfThePatientMoved() throws IOException {
        Volume pre = SmallStudy.voxels(0);
        for (int phase = 1; phase < 4; phase++) {
            study.replaceVoxels(
                    phase,
                    new Volume(
                            pre.grid(),
                            Resampling.onto(pre.grid().shifted(new Vector3(1, 2 * phase, 1)), pre)
                                    .voxels()));
        }

        refusedFor("no-enhancement");
    }

    @Test
    void ofSeveralBaselinesTheLastIsPre() throws IOException {
        study.replaceVoxels(1, SmallStudy.voxels(0));

        assertThat(analysedWith("several-baselines").runs().get(0).run().phases())
                .extracting(Phase::label)
                .containsExactly("series 2", "series 3", "series 4");
    }

    @Test
    void lossyCompressionIsReported() throws IOException {
        study.edit(1, image -> image.text(Tag.LOSSY_IMAGE_COMPRESSION, "01"));

        analysedWith("lossy-compression");
    }

    @Test
    void phasesThatNothingOrdersAreRefused() throws IOException {
        study.editAll(image -> image.remove(Tag.ACQUISITION_TIME, Tag.SERIES_NUMBER, Tag.SERIES_DESCRIPTION));

        refusedFor("ambiguous-order");
    }

    @Test
    void twoPatientsInOneStudyAreRefusedAndGetNoDicomResult() throws IOException {
        study.edit(2, image -> image.text(Tag.PATIENT_ID, "somebody else"));

        assertThat(new Results(TestData.conclusionOf(refusedFor("mixed-patients")))
                        .dicom(ZonedDateTime.now(ZoneOffset.UTC), 1, null))
                .isEmpty();
    }

    @Test
    void whatIsNotADynamicBreastMriIsSkippedWithTheReason() throws IOException {
        var single = new SmallStudy();
        single.phases.subList(1, 4).clear();

        assertThat(List.of(
                        single.analyse(folder),
                        study.editAll(image -> image.text(Tag.BODY_PART_EXAMINED, "LIVER"))
                                .analyse(folder),
                        study.editAll(image -> image.text(Tag.SOP_CLASS_UID, SopClass.SECONDARY_CAPTURE))
                                .analyse(folder)))
                .allMatch(analysis -> analysis.status() == Analysis.Status.SKIPPED)
                .extracting(analysis -> analysis.reason().replaceAll(":.*", ""))
                .containsExactly("not a dynamic study", "not a breast study", "not an MR study");
    }

    @Test
    void withNoBodyPartStatedTheOutlineDecides() throws IOException {
        study.editAll(image -> image.remove(Tag.BODY_PART_EXAMINED, Tag.STUDY_DESCRIPTION));
        analysedWith("body-part-unstated");

        Grid grid = SmallStudy.PHANTOM.grid();
        for (int phase = 0; phase < 4; phase++) {
            Volume chest = SmallStudy.voxels(phase);
            IntStream.range(0, grid.voxelCount())
                    .filter(i -> grid.position(i).y() < 30)
                    .forEach(i -> chest.voxels()[i] = 0);
            study.replaceVoxels(phase, chest);
        }
        assertThat(study.analyse(folder).reason()).startsWith("not known to be a breast study");
    }

    @Test
    void aBoxOutsideTheScanIsRefusedAndOneOnPlainFatIsWarnedOf() throws IOException {
        Path files = study.write(folder);
        Function<Vector3, AnalysisSettings> boxAt =
                centre -> TestData.boxWithoutMotion(new PatientBox(centre, centre).widened(5));

        assertThat(TestData.analyse(files, boxAt.apply(new Vector3(900, 0, 0))).checks())
                .extracting(Check::name)
                .containsExactly("box-outside-scan");
        assertThat(TestData.analyse(files, boxAt.apply(new Vector3(0, 16, 60))).checks())
                .extracting(Check::name)
                .containsExactly("region-does-not-enhance");
    }

    private Analysis analysedWith(String... checks) throws IOException {
        Analysis analysis = study.analyse(folder);
        assertThat(analysis.checks()).extracting(Check::name).containsExactlyInAnyOrder(checks);
        assertThat(analysis.status()).as(analysis.reason()).isEqualTo(Analysis.Status.ANALYSED);
        assertThat(analysis.lesions().get(0).centroid().distanceTo(SmallStudy.MASS))
                .isLessThan(3);
        return analysis;
    }

    private Analysis refusedFor(String check) throws IOException {
        Analysis analysis = study.analyse(folder);
        assertThat(analysis.status()).as(analysis.reason()).isEqualTo(Analysis.Status.REFUSED);
        assertThat(analysis.checks())
                .filteredOn(found -> found.severity() == Check.Severity.ERROR)
                .extracting(Check::name)
                .containsExactly(check);
        return analysis;
    }

    private static String fingerprintOf(Analysis analysis) {
        return TestData.conclusionOf(analysis).fingerprint();
    }

    @Test
    void theManualNamesEveryCheckThatMakesSomethingDoubtful() throws IOException {
        assertThat(Files.readString(Path.of("docs/input.md")))
                .contains(Arrays.stream(CheckKind.values())
                        .filter(kind -> !Check.warning(kind, "").doubts().isEmpty())
                        .map(kind -> "`" + kind.label() + "`")
                        .toList());
    }
}
