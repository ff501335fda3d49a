package org.biolattice.report.objects;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.result.measures.Code;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.volume.series.Frame;

/** The report to be drawn: TID 1500, with each lesion as a bidirectional measurement that OHIF can edit. */
public final class MeasurementReport {

    private MeasurementReport() {}

    public static DataSet create(Analysis analysis, ResultHeader header, List<DataSet> segmentations) {
        List<Content> content = List.of(
                Content.code(
                                Code.dicom("121049", "Language of Content Item and Descendants"),
                                new Code("en", "RFC5646", "English"))
                        .asModifier(),
                Content.code(Code.dicom("121005", "Observer Type"), Code.dicom("121007", "Device"))
                        .asContext(),
                Content.uid(Code.dicom("121012", "Device Observer UID"), Uids.IMPLEMENTATION_CLASS)
                        .asContext(),
                Content.text(Code.dicom("121013", "Device Observer Name"), OwnResults.MODEL_NAME)
                        .asContext(),
                Content.code(Code.dicom("121058", "Procedure reported"), Code.snomed("241615005", "MRI of breast"))
                        .asModifier(),
                Content.container(
                        Code.dicom("126010", "Imaging Measurements"),
                        analysis.lesions().stream()
                                .map(lesion -> group(lesion, header, segmentations))
                                .toList()),
                Content.container(
                        new Code("C0034375", "UMLS", "Qualitative Evaluations"),
                        List.of(Content.text(Code.own("NOTICE", "Notice"), header.notice()))));
        return header.document(
                        ResultKind.MEASUREMENTS,
                        Content.container(Code.dicom("126000", "Imaging Measurement Report"), content)
                                .following("1500"),
                        segmentations)
                .build();
    }

    /** By TID 1411, so that readers can join the numbers to a segment. */
    private static Content group(Lesion lesion, ResultHeader header, List<DataSet> segmentations) {
        Frame frame = References.framesOf(lesion.run()).get(lesion.axes().slice());
        List<Content> items = new ArrayList<>(List.of(
                Content.text(Code.dicom("112039", "Tracking Identifier"), Measurements.trackingId(lesion))
                        .asContext(),
                Content.uid(
                                Code.dicom("112040", "Tracking Unique Identifier"),
                                Measurements.trackingUid(lesion, header))
                        .asContext(),
                Content.code(Code.dicom("121071", "Finding"), Code.LESION),
                segmentOf(Measurements.trackingUid(lesion, header), segmentations),
                Content.uid(
                        Code.dicom("121232", "Source series for segmentation"),
                        frame.file().seriesInstanceUid()),
                Measurements.site(lesion),
                Measurements.of(LesionMeasures.LONG_AXIS, lesion)
                        .orElseThrow()
                        .with(Content.line(lesion.axes().longAxis(), frame)),
                Measurements.of(LesionMeasures.SHORT_AXIS, lesion)
                        .orElseThrow()
                        .with(Content.line(lesion.axes().shortAxis(), frame))));
        items.addAll(Measurements.of(
                LesionMeasures.ALL.stream()
                        .filter(measure -> !List.of(LesionMeasures.LONG_AXIS, LesionMeasures.SHORT_AXIS)
                                .contains(measure))
                        .toList(),
                lesion));
        items.add(Measurements.score(lesion, header.analysis()));
        items.add(Content.text(Code.COMMENT, "Finding " + lesion.number() + " (research only)"));
        return Content.container(Code.dicom("125007", "Measurement Group"), items)
                .following("1411");
    }

    private static Content segmentOf(String trackingUid, List<DataSet> segmentations) {
        return segmentations.stream()
                .flatMap(segmentation -> segmentation.items(Tag.SEGMENT_SEQUENCE).stream()
                        .filter(segment -> segment.text(Tag.TRACKING_UID).equals(trackingUid))
                        .map(segment -> Content.reference(
                                Code.dicom("121191", "Referenced Segment"),
                                segmentation,
                                References.to(segmentation)
                                        .numbers(
                                                Tag.REFERENCED_SEGMENT_NUMBER,
                                                segment.integer(Tag.SEGMENT_NUMBER, 0)))))
                .findFirst()
                .orElseThrow();
    }
}
