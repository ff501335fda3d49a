package org.biolattice.report.objects;

import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Side;

/** A coded concept. Viewers match some meanings letter for letter, so they are written as the standard has them. */
record Code(String value, String scheme, String meaning) {
    static final Code MILLIMETRE = new Code("mm", "UCUM", "mm");
    static final Code MILLILITRE = new Code("mL", "UCUM", "mL");
    static final Code PERCENT = new Code("%", "UCUM", "%");
    static final Code RATIO = new Code("{ratio}", "UCUM", "ratio");

    static final Code NO_UNITS = new Code("1", "UCUM", "no units");
    static final Code LONG_AXIS = snomed("103339001", "Long Axis");
    static final Code SHORT_AXIS = snomed("103340004", "Short Axis");
    static final Code BREAST = snomed("76752008", "Breast");
    static final Code LESION = snomed("52988006", "Lesion");
    static final Code COMMENT = dicom("121106", "Comment");

    static Code dicom(String value, String meaning) {
        return new Code(value, "DCM", meaning);
    }

    static Code snomed(String value, String meaning) {
        return new Code(value, "SCT", meaning);
    }

    /** For concepts that the standard lacks. */
    static Code own(String value, String meaning) {
        return new Code(value, "99BIOLATTICE", meaning);
    }

    static Code of(Side side) {
        return side == Side.LEFT ? snomed("7771000", "Left") : snomed("24028007", "Right");
    }

    DataSet.Builder item() {
        return DataSet.builder()
                .text(Tag.CODE_VALUE, value)
                .text(Tag.CODING_SCHEME_DESIGNATOR, scheme)
                .text(Tag.CODE_MEANING, meaning);
    }
}
