package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.Axes;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.phantom.Mass;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.report.Results;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LesionsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"AXIAL, true, false", "SAGITTAL, false, true", "CORONAL, true, true"})
    void theMassIsFoundAndMeasuredInAnyPlaneDespiteMotion(Plane plane, boolean bothBreasts, boolean fatSuppressed)
            throws IOException {
        var phantom = new Phantom(3, new Protocol(plane, 1.3, 2, 3, bothBreasts, fatSuppressed, 0.05, 4), 1);
        Mass mass = phantom.masses().get(0);

        Analysis analysis = TestData.analyse(new SmallStudy(phantom).write(folder), AnalysisSettings.DEFAULT);

        Lesion lesion = analysis.lesions().get(0);
        assertThat(analysis.lesions()).hasSize(1);
        assertThat(lesion.side()).isEqualTo(mass.side());
        assertThat(lesion.centroid().distanceTo(phantom.box(mass).centre())).isLessThan(2);
        assertThat(lesion.volumeMl())
                .isCloseTo(4 * Math.PI / 3000 * Math.pow(mass.meanRadiusMm(), 3), withinPercentage(30));
        assertThat(lesion.axes().longAxis().lengthMm()).isCloseTo(2 * mass.meanRadiusMm(), withinPercentage(25));
        assertThat(lesion.kinetics().delayed().course().name())
                .isEqualTo(mass.uptake().name());
        assertThat(lesion.probability()).isGreaterThan(0.5);
        for (Side side : phantom.sides()) {
            Vector3 truth = phantom.shiftMm(2, side).minus(phantom.shiftMm(1, side));
            assertThat(lesion.run().corrections().get(2).shiftMm(side).distanceTo(truth))
                    .isLessThan(0.65);
        }
    }

    @Test
    void aRimIsOneLesionWhoseCurveLeavesOutItsCentre() throws IOException {
        var phantom = new Phantom(13, SmallStudy.PHANTOM.protocol(), 1);
        Mass mass = phantom.masses().get(0);

        Lesion lesion = new SmallStudy(phantom).analyse(folder).lesions().get(0);

        assertThat(mass.rim()).isTrue();
        assertThat(lesion.outline()
                        .mask()
                        .has(lesion.outline().mask().grid().indexAt(mass.shape().centre())))
                .isTrue();
        assertThat(Arrays.stream(Kinetics.Course.values()).map(lesion.kinetics().delayed()::voxelsOf))
                .noneMatch(
                        voxels -> voxels.has(voxels.grid().indexAt(mass.shape().centre())));
    }

    @Test
    void findingNothingIsAResultAndIsNotCalledNormal() throws IOException {
        Analysis analysis = new SmallStudy(new Phantom(3, SmallStudy.PHANTOM.protocol(), 0)).analyse(folder);

        assertThat(analysis.status()).isEqualTo(Analysis.Status.ANALYSED);
        assertThat(analysis.lesions()).isEmpty();
        assertThat(analysis.reason()).contains("no enhancing lesion was found").doesNotContain("normal");
    }

    @Test
    void separateRunsOfTheLeftAndRightBreastAreBothSearched() throws IOException {
        var sagittal = new Protocol(Plane.SAGITTAL, 1.5, 3, 3, false, true, 0.04, 0);
        Map<Side, Phantom> phantoms = new EnumMap<>(Side.class);
        for (long seed = 1; phantoms.size() < 2; seed++) {
            var phantom = new Phantom(seed, sagittal, 1);
            if (phantom.masses().get(0).meanRadiusMm() > 7) {
                phantoms.putIfAbsent(phantom.sides().get(0), phantom);
            }
        }
        var study = new SmallStudy(phantoms.get(Side.LEFT));
        study.phases.addAll(new SmallStudy(phantoms.get(Side.RIGHT)).phases);

        Analysis analysis = study.asNewStudy()
                .editAll(image -> image.text(Tag.PATIENT_ID, "one"))
                .analyse(folder);

        assertThat(analysis.runs()).hasSize(2);
        assertThat(analysis.lesions().subList(0, 2))
                .extracting(Lesion::side)
                .containsExactlyInAnyOrder(Side.LEFT, Side.RIGHT);
        assertThat(new Results(TestData.conclusionOf(analysis)).dicom(ZonedDateTime.now(ZoneOffset.UTC), 1, null))
                .extracting(Results.ResultObject::name)
                .contains("segmentation-1", "segmentation-2");
    }

    @Test
    void anEnhancedMultiFrameObjectGivesTheSameCube() throws IOException {
        var study = new SmallStudy();
        var pixels = new ByteArrayOutputStream();
        List<DataSet> frames = new ArrayList<>();
        for (int phase = 3; phase >= 0; phase--) {
            for (DataSet image : study.phases.get(phase)) {
                pixels.writeBytes(((Element.Value) image.element(Tag.PIXEL_DATA)).bytes());
                frames.add(DataSet.builder()
                        .item(Tag.PLANE_POSITION_SEQUENCE, DataSet.builder().copy(image, Tag.IMAGE_POSITION_PATIENT))
                        .item(
                                Tag.FRAME_CONTENT_SEQUENCE,
                                DataSet.builder()
                                        .text(
                                                Tag.FRAME_ACQUISITION_DATE_TIME,
                                                "20000101" + image.text(Tag.ACQUISITION_TIME)))
                        .build());
            }
        }
        DataSet first = study.phases.get(0).get(0);
        DicomFile.write(
                first.toBuilder()
                        .remove(Tag.IMAGE_POSITION_PATIENT, Tag.IMAGE_ORIENTATION_PATIENT)
                        .text(Tag.SOP_CLASS_UID, SopClass.ENHANCED_MR_IMAGE)
                        .text(Tag.SERIES_DESCRIPTION, "dyn")
                        .numbers(Tag.NUMBER_OF_FRAMES, frames.size())
                        .item(
                                Tag.SHARED_FUNCTIONAL_GROUPS_SEQUENCE,
                                DataSet.builder()
                                        .item(
                                                Tag.PLANE_ORIENTATION_SEQUENCE,
                                                DataSet.builder().copy(first, Tag.IMAGE_ORIENTATION_PATIENT)))
                        .items(Tag.PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE, frames)
                        .bytes(Tag.PIXEL_DATA, Vr.OW, pixels.toByteArray())
                        .build(),
                folder.resolve("enhanced"));

        Lesion enhanced = TestData.analyse(folder.resolve("enhanced"), AnalysisSettings.DEFAULT)
                .lesions()
                .get(0);

        Lesion classic = study.analyse(folder).lesions().get(0);
        assertThat(enhanced.cube().values()).isEqualTo(classic.cube().values());
        assertThat(enhanced.kinetics().meanSignals())
                .isEqualTo(classic.kinetics().meanSignals());
        assertThat(enhanced.run().phases().get(3).seconds()).isEqualTo(300);
    }

    @Test
    void axesAreThoseOfAnEllipseWhateverItsTilt() {
        Grid grid = Plane.AXIAL.gridOver(new PatientBox(new Vector3(-30, -30, 0), new Vector3(30, 30, 2)), 0.5, 2);
        Vector3 along = new Vector3(0.6, 0.8, 0);
        Mask ellipse = Mask.of(
                grid,
                i -> Math.hypot(
                                grid.position(i).dot(along) / 20,
                                grid.position(i).dot(new Vector3(-0.8, 0.6, 0)) / 8)
                        <= 1);

        Axes axes = Axes.of(new Outline(Outline.Source.MASK, ellipse, grid.all(), grid.bounds()));

        assertThat(axes.longAxis().lengthMm()).isCloseTo(40, within(0.7));
        assertThat(axes.shortAxis().lengthMm()).isCloseTo(16, within(0.7));
        assertThat(axes.longAxis()
                        .to()
                        .minus(axes.longAxis().from())
                        .dot(axes.shortAxis().to().minus(axes.shortAxis().from())))
                .isCloseTo(0, within(1e-6));
    }
}
