package org.biolattice.report.objects;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.Lesion;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.volume.series.Frame;

/** The report to be drawn: TID 1500, with each lesion as a bidirectional measurement that OHIF can edit. */
public final class MeasurementReport {
    /** OHIF chooses its tool by this tracking identifier. */
    private static final String BIDIRECTIONAL_TOOL = "Cornerstone3DTools@^0.1.0:Bidirectional";

    private MeasurementReport() {}

    public static DataSet create(Analysis analysis, ResultHeader header) {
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
                                .map(lesion -> group(lesion, header))
                                .toList()),
                Content.container(
                        new Code("C0034375", "UMLS", "Qualitative Evaluations"),
                        List.of(Content.text(Code.own("NOTICE", "Notice"), header.notice()))));
        return header.document(
                        ResultKind.MEASUREMENTS,
                        Content.container(Code.dicom("126000", "Imaging Measurement Report"), content))
                .item(
                        Tag.CONTENT_TEMPLATE_SEQUENCE,
                        DataSet.builder().text(Tag.MAPPING_RESOURCE, "DCMR").text(Tag.TEMPLATE_IDENTIFIER, "1500"))
                .build();
    }

    private static Content group(Lesion lesion, ResultHeader header) {
        Frame frame = References.framesOf(lesion.run()).get(lesion.axes().slice());
        List<Content> items = new ArrayList<>(List.of(
                Content.text(Code.dicom("112039", "Tracking Identifier"), BIDIRECTIONAL_TOOL)
                        .asContext(),
                Content.uid(
                                Code.dicom("112040", "Tracking Unique Identifier"),
                                Measurements.trackingUid(lesion, header))
                        .asContext(),
                Content.code(Code.dicom("121071", "Finding"), Code.LESION),
                Measurements.site(lesion),
                Measurements.longAxis(lesion).with(Content.line(lesion.axes().longAxis(), frame)),
                Measurements.shortAxis(lesion).with(Content.line(lesion.axes().shortAxis(), frame))));
        items.addAll(Measurements.volumesAndKinetics(lesion));
        items.add(Content.text(Code.COMMENT, "Finding " + lesion.number() + " (research only)"));
        return Content.container(Code.dicom("125007", "Measurement Group"), items);
    }
}
