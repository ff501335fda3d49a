package org.biolattice.analysis.phases;

import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;

/** Marks our results, so that they start no analysis when a PACS routes them back. */
public final class OwnResults {
    public static final String MANUFACTURER = "Bio-Lattice";
    public static final String MODEL_NAME = "Bio-Lattice analysis";

    private OwnResults() {}

    public static boolean isOurs(DataSet header) {
        return header.text(Tag.MANUFACTURER).equals(MANUFACTURER)
                && header.text(Tag.MANUFACTURER_MODEL_NAME).equals(MODEL_NAME);
    }
}
