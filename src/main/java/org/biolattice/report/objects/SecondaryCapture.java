package org.biolattice.report.objects;

import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.report.pictures.Picture;

/** A picture as an RGB Secondary Capture. All of an analysis's pictures form one series, which viewers show as a stack. */
public final class SecondaryCapture {
    private SecondaryCapture() {}

    public static DataSet create(Picture picture, int instanceNumber, ResultHeader header) {
        DataSet.Builder image = header.start(ResultKind.PICTURES, 0, instanceNumber)
                .text(Tag.DERIVATION_DESCRIPTION, picture.title())
                .text(Tag.IMAGE_COMMENTS, header.notice());
        return withPixels(image, picture.image().getWidth(), picture.image().getHeight(), picture.rgb())
                .build();
    }

    static DataSet.Builder withPixels(DataSet.Builder image, int columns, int rows, byte[] rgb) {
        return image.text(Tag.IMAGE_TYPE, "DERIVED", "SECONDARY")
                .text(Tag.CONVERSION_TYPE, "WSD")
                .text(Tag.BURNED_IN_ANNOTATION, "NO")
                .empty(Tag.PATIENT_ORIENTATION, Tag.LATERALITY)
                .numbers(Tag.SAMPLES_PER_PIXEL, 3)
                .text(Tag.PHOTOMETRIC_INTERPRETATION, "RGB")
                .numbers(Tag.PLANAR_CONFIGURATION, 0)
                .numbers(Tag.ROWS, rows)
                .numbers(Tag.COLUMNS, columns)
                .numbers(Tag.BITS_ALLOCATED, 8)
                .numbers(Tag.BITS_STORED, 8)
                .numbers(Tag.HIGH_BIT, 7)
                .numbers(Tag.PIXEL_REPRESENTATION, 0)
                .bytes(Tag.PIXEL_DATA, Vr.OB, rgb);
    }
}
