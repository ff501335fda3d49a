package org.biolattice.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.phantom.Phantom;
import org.biolattice.report.Results;
import org.biolattice.result.StoredLesion;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.Vector3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DrawingsTest {
    private static final String RECTANGLE = "Cornerstone3DTools@^0.1.0:RectangleROI";

    @TempDir
    Path folder;

    @Test
    void aRectangleOnAReformatFindsTheMassAroundIt() throws IOException {
        Lesion drawn = analyseWith(sagittalRectangleAround(SmallStudy.MASS.plus(new Vector3(4, 0, 0))))
                .lesions()
                .get(0);

        assertThat(drawn.outline().source()).isEqualTo(Outline.Source.DRAWING);
        assertThat(drawn.centroid().distanceTo(SmallStudy.MASS)).isLessThan(2);
        assertThat(drawn.volumeMl())
                .isCloseTo(new SmallStudy().analyse(folder).lesions().get(0).volumeMl(), withinPercentage(15));
    }

    @ParameterizedTest
    @CsvSource({"SCOORD, 1 1 9 1 9 9 1 9 1 1", "SCOORD3D, 0 0 500 9 0 500 9 9 500 0 9 500"})
    void aDrawingOnAnUnknownImageOrOutsideTheRunIsIgnoredWithAWarning(String type, String points) throws IOException {
        double[] data = Arrays.stream(points.split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();

        Analysis analysis = analyseWith(
                report(RECTANGLE, DataSet.builder().text(Tag.VALUE_TYPE, type).numbers(Tag.GRAPHIC_DATA, data)));

        assertThat(analysis.checks()).extracting(Check::name).containsExactly("unusable-drawing");
        assertThat(analysis.lesions().get(0).outline().source()).isEqualTo(Outline.Source.FINDER);
    }

    @Test
    void anUnusableDrawingLeavesTheOneBeforeItStanding() throws IOException {
        Analysis analysis = analyseWith(
                sagittalRectangleAround(SmallStudy.MASS).text(Tag.CONTENT_DATE, "20240101"),
                sagittalRectangleAround(new Vector3(0, 0, 500)).text(Tag.CONTENT_DATE, "20240102"));

        assertThat(analysis.checks()).extracting(Check::name).containsExactly("unusable-drawing");
        assertThat(analysis.lesions().get(0).outline().source()).isEqualTo(Outline.Source.DRAWING);
    }

    @Test
    void ourOwnResultsAndOtherToolsAreNoDrawings() throws IOException {
        List<Results.ResultObject> ours = new Results(TestData.conclusionOf(new SmallStudy().analyse(folder)))
                .dicom(ZonedDateTime.now(ZoneOffset.UTC), 1, null);

        assertThat(ours).isNotEmpty().noneMatch(object -> Drawings.isDrawing(object.dataSet()));
        assertThat(Stream.of("Cornerstone3DTools@^0.1.0:Length", "Lesion 1"))
                .noneMatch(tool ->
                        Drawings.isDrawing(report(tool, DataSet.builder()).build()));
    }

    @Test
    void ourSegmentSavedBackKeepsItsVoxels() throws IOException {
        Analysis found = new SmallStudy().analyse(folder);
        DataSet ours = new Results(TestData.conclusionOf(found))
                .dicom(ZonedDateTime.now(ZoneOffset.UTC), 1, null)
                .get(2)
                .dataSet();

        Lesion painted = analyseWith(ours.toBuilder().text(Tag.MANUFACTURER, "Unspecified"))
                .lesions()
                .get(0);

        assertThat(painted.outline().source()).as("it was not touched").isEqualTo(Outline.Source.FINDER);
        assertThat(painted.outline().mask().indices().toArray())
                .isEqualTo(found.lesions().get(0).outline().mask().indices().toArray());
    }

    /** As OHIF saves them: our own measurements without one, under its name. */
    @Test
    void whatIsSavedBackUntouchedKeepsItsVoxelsAndNumber() throws IOException {
        var study = new SmallStudy(new Phantom(3, SmallStudy.PHANTOM.protocol(), 3));
        Analysis found = study.analyse(folder);
        List<StoredLesion> lesions = TestData.stored(found).lesions();
        DataSet ours = new Results(TestData.conclusionOf(found))
                .dicom(ZonedDateTime.now(ZoneOffset.UTC), 1, null)
                .get(1)
                .dataSet();
        List<DataSet> groups = ours.items(Tag.CONTENT_SEQUENCE).get(5).items(Tag.CONTENT_SEQUENCE);
        study.phases.add(List.of(ours.toBuilder()
                .text(Tag.MANUFACTURER, "Unspecified")
                .item(
                        Tag.CONTENT_SEQUENCE,
                        DataSet.builder().items(Tag.CONTENT_SEQUENCE, List.of(groups.get(2), groups.get(0))))
                .build()));
        List<DicomFile> files = TestData.files(study.write(folder));

        Analysis saved = new Analyser(TestData.bundledModel(), AnalysisSettings.DEFAULT)
                .analyse(files, Drawings.latestFirst(files), List.of());

        assertThat(TestData.stored(saved).lesions()).containsExactly(lesions.get(0), lesions.get(2));
        assertThat(saved.rejected()).extracting(Lesion::number).containsExactly(2);
    }

    @ParameterizedTest
    @CsvSource({
        "EllipticalROI, ELLIPSE, 14 0 -14 0 0 12 0 -12",
        "CircleROI, CIRCLE, 0 0 13 0",
        "PlanarFreehandROI, POLYLINE, 14 0 9 9 0 13 -10 9 -13 0 -9 -10 0 -13 10 -9"
    })
    void aShapeAroundOneMassTakesItsPlaceAndLeavesTheOthers(String tool, String type, String offsetsMm)
            throws IOException {
        var study = new SmallStudy(new Phantom(3, SmallStudy.TINY.protocol(), 3));
        List<StoredLesion> found = TestData.stored(study.analyse(folder)).lesions();
        Vector3 centre = Vector3.of(found.get(1).centroidLps());
        double[] offsets = Stream.of(offsetsMm.split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double[] points = IntStream.range(0, offsets.length / 2)
                .mapToObj(i -> centre.plus(new Vector3(offsets[2 * i], offsets[2 * i + 1], 0)))
                .flatMapToDouble(point -> Arrays.stream(point.toArray()))
                .toArray();

        Analysis drawn = analyseWith(
                study,
                report(
                        "Cornerstone3DTools@^0.1.0:" + tool,
                        DataSet.builder()
                                .text(Tag.VALUE_TYPE, "SCOORD3D")
                                .text(Tag.GRAPHIC_TYPE, type)
                                .numbers(Tag.GRAPHIC_DATA, points)));

        assertThat(drawn.lesions()).hasSameSizeAs(found);
        assertThat(drawn.lesions().get(0).outline().source()).isEqualTo(Outline.Source.FINDER);
        assertThat(drawn.lesions().get(1).outline().source()).isEqualTo(Outline.Source.DRAWING);
        assertThat(drawn.lesions().get(1).centroid().distanceTo(centre)).isLessThan(3);
    }

    @Test
    void aLengthIsIgnoredAndTheResultSaysSo() throws IOException {
        Analysis analysis = analyseWith(
                new SmallStudy(SmallStudy.TINY), report("Cornerstone3DTools@^0.1.0:Length", DataSet.builder()));

        assertThat(analysis.checks())
                .anySatisfy(check -> assertThat(check.sentence()).contains("with Length", "it was ignored"));
    }

    private static DataSet.Builder sagittalRectangleAround(Vector3 centre) {
        double[] corners = Stream.of(new int[][] {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}})
                .flatMapToDouble(sign -> Arrays.stream(
                        centre.plus(new Vector3(0, 13 * sign[0], 13 * sign[1])).toArray()))
                .toArray();
        return report(
                RECTANGLE, DataSet.builder().text(Tag.VALUE_TYPE, "SCOORD3D").numbers(Tag.GRAPHIC_DATA, corners));
    }

    private static DataSet.Builder report(String tool, DataSet.Builder coordinates) {
        DataSet tracking = DataSet.builder()
                .item(Tag.CONCEPT_NAME_CODE_SEQUENCE, DataSet.builder().text(Tag.CODE_VALUE, "112039"))
                .text(Tag.TEXT_VALUE, tool)
                .build();
        DataSet.Builder group = DataSet.builder()
                .items(
                        Tag.CONTENT_SEQUENCE,
                        List.of(
                                tracking,
                                DataSet.builder()
                                        .item(Tag.CONTENT_SEQUENCE, coordinates)
                                        .build()));
        return DataSet.builder()
                .text(Tag.SOP_CLASS_UID, SopClass.ENHANCED_SR)
                .item(Tag.CONTENT_SEQUENCE, DataSet.builder().item(Tag.CONTENT_SEQUENCE, group));
    }

    private Analysis analyseWith(DataSet.Builder... drawings) throws IOException {
        return analyseWith(new SmallStudy(), drawings);
    }

    private Analysis analyseWith(SmallStudy study, DataSet.Builder... drawings) throws IOException {
        for (DataSet.Builder drawing : drawings) {
            study.phases.add(List.of(drawing.copy(study.phases.get(0).get(0), Tag.PATIENT_ID, Tag.STUDY_INSTANCE_UID)
                    .build()));
        }
        List<DicomFile> files = TestData.files(study.write(folder));
        return new Analyser(TestData.bundledModel(), AnalysisSettings.DEFAULT)
                .analyse(files, Drawings.latestFirst(files), List.of());
    }
}
