package org.biolattice.result.measures;

import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Side;

/** A coded concept. Viewers match some meanings letter for letter, so they are written as the standard has them. */
public record Code(String value, String scheme, String meaning) {
    public static final Code MILLIMETRE = new Code("mm", "UCUM", "mm");
    public static final Code MILLILITRE = new Code("mL", "UCUM", "mL");
    public static final Code PERCENT = new Code("%", "UCUM", "%");

    public static final Code NO_UNITS = new Code("1", "UCUM", "no units");
    public static final Code LONG_AXIS = snomed("103339001", "Long Axis");
    public static final Code SHORT_AXIS = snomed("103340004", "Short Axis");
    public static final Code BREAST = snomed("76752008", "Breast");
    public static final Code LESION = snomed("52988006", "Lesion");
    public static final Code COMMENT = dicom("121106", "Comment");

    public static Code dicom(String value, String meaning) {
        return new Code(value, "DCM", meaning);
    }

    public static Code snomed(String value, String meaning) {
        return new Code(value, "SCT", meaning);
    }

    /** For concepts that the standard lacks. */
    public static Code own(String value, String meaning) {
        return new Code(value, "99BIOLATTICE", meaning);
    }

    public static Code of(Side side) {
        return side == Side.LEFT ? snomed("7771000", "Left") : snomed("24028007", "Right");
    }

    public DataSet.Builder item() {
        return DataSet.builder()
                .text(Tag.CODE_VALUE, value)
                .text(Tag.CODING_SCHEME_DESIGNATOR, scheme)
                .text(Tag.CODE_MEANING, meaning);
    }
}
