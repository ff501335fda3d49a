package org.biolattice.report.objects;

import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.report.pictures.Picture;

/**
 * A picture as an RGB Secondary Capture. All of an analysis's pictures form one series, which viewers show as a stack.
 */
public final class SecondaryCapture {
    private SecondaryCapture() {}

    public static DataSet create(Picture picture, int instanceNumber, ResultHeader header) {
        return header.start(ResultKind.PICTURES, 0, instanceNumber)
                .text(Tag.IMAGE_TYPE, "DERIVED", "SECONDARY")
                .text(Tag.CONVERSION_TYPE, "WSD")
                .text(Tag.DERIVATION_DESCRIPTION, picture.title())
                .text(Tag.IMAGE_COMMENTS, header.notice())
                .text(Tag.BURNED_IN_ANNOTATION, "NO")
                .empty(Tag.PATIENT_ORIENTATION, Tag.LATERALITY)
                .numbers(Tag.SAMPLES_PER_PIXEL, 3)
                .text(Tag.PHOTOMETRIC_INTERPRETATION, "RGB")
                .numbers(Tag.PLANAR_CONFIGURATION, 0)
                .numbers(Tag.ROWS, picture.image().getHeight())
                .numbers(Tag.COLUMNS, picture.image().getWidth())
                .numbers(Tag.BITS_ALLOCATED, 8)
                .numbers(Tag.BITS_STORED, 8)
                .numbers(Tag.HIGH_BIT, 7)
                .numbers(Tag.PIXEL_REPRESENTATION, 0)
                .bytes(Tag.PIXEL_DATA, Vr.OB, picture.rgb())
                .build();
    }
}
