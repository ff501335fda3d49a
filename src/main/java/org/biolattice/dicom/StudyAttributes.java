package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Carries a patient and a study over to a new object. */
public final class StudyAttributes {
    private static final int[] REQUIRED = {
        Tag.PATIENT_NAME,
        Tag.PATIENT_ID,
        Tag.PATIENT_BIRTH_DATE,
        Tag.PATIENT_SEX,
        Tag.STUDY_INSTANCE_UID,
        Tag.STUDY_DATE,
        Tag.STUDY_TIME,
        Tag.STUDY_ID,
        Tag.ACCESSION_NUMBER,
        Tag.REFERRING_PHYSICIAN_NAME
    };
    private static final int[] OPTIONAL = {Tag.ISSUER_OF_PATIENT_ID, Tag.PATIENT_AGE, Tag.STUDY_DESCRIPTION};

    private StudyAttributes() {}

    /** Starts an object with the source's character set, patient and study, byte for byte. */
    public static DataSet.Builder copyOf(DataSet source) {
        DataSet.Builder copy =
                DataSet.builder().empty(REQUIRED).copy(source, REQUIRED).copy(source, OPTIONAL);
        if (!source.characterSet().terms().isEmpty()) {
            return copy.copy(source, Tag.SPECIFIC_CHARACTER_SET);
        }
        // Non-ASCII text that the source left undeclared is declared as what it was read as.
        for (Element element : copy.build().elements()) {
            if (element instanceof Element.Value value && !CharacterSet.isPlainAscii(value.bytes())) {
                return copy.text(
                        Tag.SPECIFIC_CHARACTER_SET,
                        CharacterSet.guess(value.bytes()).equals(UTF_8) ? CharacterSet.UNICODE_TERM : "ISO_IR 100");
            }
        }
        return copy;
    }
}
