package org.biolattice.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.biolattice.dicom.Assignment;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Results of a de-identified trial study that was made to an order, as pydicom and dicom3tools read them. */
class InheritedAttributesTest {
    @TempDir
    Path folder;

    @Test
    void resultsKeepTheirSourcesContextAndReferToEachOther() throws Exception {
        List<Assignment> values = Stream.of(
                        "PatientIdentityRemoved=YES",
                        "DeidentificationMethod=Basic profile",
                        "ClinicalTrialSponsorName=Sponsor",
                        "ClinicalTrialProtocolID=P1",
                        "ClinicalTrialProtocolName=Trial",
                        "ClinicalTrialSiteID=S1",
                        "ClinicalTrialSiteName=Site",
                        "ClinicalTrialSubjectID=17",
                        "ClinicalTrialTimePointID=T0",
                        "TimezoneOffsetFromUTC=+0930",
                        "PatientWeight=61",
                        "IssuerOfPatientID=North",
                        "AccessionNumber=A7")
                .map(Assignment::parse)
                .toList();
        Path study = new SmallStudy(SmallStudy.TINY)
                .editAll(image -> Assignment.applyAll(values, image.build()).toBuilder()
                        .item(Tag.REQUEST_ATTRIBUTES_SEQUENCE, DataSet.builder().text(Tag.REQUESTED_PROCEDURE_ID, "R9"))
                        .item(
                                Tag.ISSUER_OF_ACCESSION_NUMBER_SEQUENCE,
                                DataSet.builder()
                                        .text(
                                                Tag.parse("LocalNamespaceEntityID")
                                                        .orElseThrow(),
                                                "RIS")))
                .write(folder);
        Path out = folder.resolve("out");

        new Results(TestData.conclusionOf(TestData.analyse(study, TestData.STILL)))
                .writeDicom(out, ZonedDateTime.parse("2024-01-01T20:00Z"), Set.of());

        for (Path result : Tools.filesIn(out)) {
            DataSet header = DicomFile.open(result).header();
            values.forEach(value -> assertThat(header.text(value.tag())).isEqualTo(value.value()));
            assertThat(header.text(Tag.CONTENT_DATE) + header.text(Tag.CONTENT_TIME))
                    .isEqualTo("20240102053000");
            assertThat(header.item(
                                    header.text(Tag.MODALITY).equals("SR")
                                            ? Tag.REFERENCED_REQUEST_SEQUENCE
                                            : Tag.REQUEST_ATTRIBUTES_SEQUENCE)
                            .text(Tag.REQUESTED_PROCEDURE_ID))
                    .isEqualTo("R9");
            Tools.assertValid(result);
        }
        assertThat(Tools.run(
                                "dcentvfy",
                                Stream.concat(Tools.filesIn(study).stream(), Tools.filesIn(out).stream())
                                        .toArray())
                        .err())
                .doesNotContain("Error");
        assertThat(Tools.python("""
                import pydicom, sys
                sr, seg = (pydicom.dcmread(sys.argv[1] + name) for name in ('/measurements.dcm', '/segmentation-1.dcm'))
                named = lambda item: {child.ConceptNameCodeSequence[0].CodeMeaning: child for child in item.ContentSequence}
                group = named(named(sr)['Imaging Measurements'].ContentSequence[0])
                link = group['Referenced Segment'].ReferencedSOPSequence[0]
                segment = seg.SegmentSequence[link.ReferencedSegmentNumber - 1]
                assert link.ReferencedSOPInstanceUID == seg.SOPInstanceUID
                assert seg.ReferencedInstanceSequence[0].ReferencedSOPInstanceUID == sr.SOPInstanceUID
                assert [(s.StudyInstanceUID, s.SeriesInstanceUID) for s in seg.RelatedSeriesSequence] == [(sr.StudyInstanceUID, sr.SeriesInstanceUID)]
                assert sr.SeriesInstanceUID not in [s.SeriesInstanceUID for s in seg.ReferencedSeriesSequence], 'OHIF would draw on it'
                assert (segment.TrackingID, segment.TrackingUID) == (group['Tracking Identifier'].TextValue, group['Tracking Unique Identifier'].UID)
                print(len(sr.CurrentRequestedProcedureEvidenceSequence[0].ReferencedSeriesSequence),
                      seg.PerFrameFunctionalGroupsSequence[0].DerivationImageSequence[0].SourceImageSequence[0].SpatialLocationsPreserved,
                      named(group['Model score'])['Algorithm Name'].TextValue)
                """, out))
                .isEqualTo("4 YES " + TestData.bundledModel().card().name());
    }
}
