package org.biolattice.testing;

import java.io.IOException;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;

/** Colour pictures, as scanners and workstations add them to a study. */
public final class ColourImages {
    private ColourImages() {}

    public static DataSet.Builder gradient() throws IOException {
        int side = 64;
        byte[] rgb = new byte[3 * side * side];
        for (int i = 0; i < side * side; i++) {
            rgb[3 * i] = (byte) (4 * (i % side));
            rgb[3 * i + 1] = (byte) (3 * (i / side));
            rgb[3 * i + 2] = (byte) (200 - i % side);
        }
        return new SmallStudy()
                .asNewStudy().phases.get(0).get(0).toBuilder()
                        .remove(Tag.RESCALE_SLOPE, Tag.RESCALE_INTERCEPT)
                        .text(Tag.SOP_CLASS_UID, SopClass.SECONDARY_CAPTURE)
                        .text(Tag.PHOTOMETRIC_INTERPRETATION, "RGB")
                        .numbers(Tag.SAMPLES_PER_PIXEL, 3)
                        .numbers(Tag.PLANAR_CONFIGURATION, 0)
                        .numbers(Tag.ROWS, side)
                        .numbers(Tag.COLUMNS, side)
                        .numbers(Tag.BITS_ALLOCATED, 8)
                        .numbers(Tag.BITS_STORED, 8)
                        .numbers(Tag.HIGH_BIT, 7)
                        .numbers(Tag.PIXEL_REPRESENTATION, 0)
                        .bytes(Tag.PIXEL_DATA, Vr.OB, rgb);
    }
}
