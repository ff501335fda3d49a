package org.biolattice.dicom;

import java.util.Arrays;
import java.util.List;

/** Who an object says its patient is. Spellings that mean the same name are equal. */
public record PatientIdentity(String id, String issuer, String name, String birthDate) {
    public static PatientIdentity of(DataSet header) {
        return new PatientIdentity(
                header.text(Tag.PATIENT_ID),
                header.text(Tag.ISSUER_OF_PATIENT_ID),
                String.join("=", nameGroups(header.text(Tag.PATIENT_NAME))),
                header.text(Tag.PATIENT_BIRTH_DATE));
    }

    /** A name's alphabetic, ideographic and phonetic forms, in one case and without the carets that may end them. */
    public static List<String> nameGroups(String name) {
        return Arrays.stream(folded(name).split("=", -1))
                .map(group -> group.strip().replaceAll("[\\^ ]+$", ""))
                .filter(group -> !group.isEmpty())
                .toList();
    }

    /** Letter by letter, since a Greek sigma has another small form at the end of a word, or of the part before a wildcard. */
    public static String folded(String text) {
        return text.codePoints()
                .map(Character::toUpperCase)
                .map(Character::toLowerCase)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }
}
