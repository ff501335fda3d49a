package org.biolattice.report.objects;

import java.util.Arrays;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;

/** The one-page report as a DICOM object (PS3.3 A.45.1). */
public final class EncapsulatedPdf {

    private EncapsulatedPdf() {}

    public static DataSet create(byte[] pdf, String title, ResultHeader header) {
        return header.start(ResultKind.PDF, 0, 1)
                .text(Tag.CONVERSION_TYPE, "WSD")
                .text(Tag.BURNED_IN_ANNOTATION, "YES")
                .empty(Tag.ACQUISITION_DATE_TIME, Tag.CONCEPT_NAME_CODE_SEQUENCE)
                .text(Tag.DOCUMENT_TITLE, title)
                .text(Tag.MIME_TYPE_OF_ENCAPSULATED_DOCUMENT, "application/pdf")
                .numbers(Tag.ENCAPSULATED_DOCUMENT_LENGTH, pdf.length)
                .bytes(Tag.ENCAPSULATED_DOCUMENT, Vr.OB, Arrays.copyOf(pdf, pdf.length + pdf.length % 2))
                .build();
    }
}
