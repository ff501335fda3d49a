package org.biolattice.dicom;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A value for an attribute, as a person types it: {@code Keyword=value}, with backslashes between several values. */
public record Assignment(int tag, String value) {
    private static final Map<Vr, String> FORMS = Map.of(
            Vr.DA, "\\d{8}",
            Vr.TM, "(\\d\\d){1,3}(\\.\\d{1,6})?",
            Vr.UI, "(?=.{1,64}$)(0|[1-9]\\d*)(\\.(0|[1-9]\\d*))+",
            Vr.CS, "[A-Z0-9 _]{1,16}",
            Vr.AS, "\\d{3}[DWMY]",
            Vr.IS, "[-+]?\\d{1,9}",
            Vr.DS, "(?=.{1,16}$)[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?",
            Vr.SH, "\\P{Cc}{1,16}",
            Vr.LO, "\\P{Cc}{1,64}");

    /** The pixels, their place, and what makes each file one of its own. */
    private static final Set<Integer> FIXED = Set.of(
            Tag.SOP_CLASS_UID,
            Tag.SOP_INSTANCE_UID,
            Tag.SPECIFIC_CHARACTER_SET,
            Tag.IMAGE_POSITION_PATIENT,
            Tag.IMAGE_ORIENTATION_PATIENT);

    private static final int PIXEL_GROUP = 0x0028;
    private static final int FIRST_GROUP = 0x0008;

    public static Assignment parse(String text) {
        String[] sides = text.split("=", 2);
        int tag = Tag.parse(sides[0].strip()).orElse(0);
        if (sides.length < 2 || tag == 0) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not Keyword=value with a DICOM keyword, such as PatientID=A1");
        }
        Vr vr = DataDictionary.vr(tag);
        if (!vr.isText() || FIXED.contains(tag) || Tag.group(tag) == PIXEL_GROUP || Tag.group(tag) < FIRST_GROUP) {
            throw new IllegalArgumentException(
                    sides[0] + " cannot be set: it is not text, or it follows from the image");
        }
        if (!Stream.of(sides[1].split("\\\\", -1))
                .allMatch(value -> value.isEmpty() || value.matches(FORMS.getOrDefault(vr, "(?s).*")))) {
            throw new IllegalArgumentException(
                    "'" + sides[1] + "' is no value for " + sides[0] + ", whose representation is " + vr);
        }
        return new Assignment(tag, sides[1]);
    }

    /** Text that is not ASCII makes the whole data set UTF-8. */
    public static DataSet applyAll(List<Assignment> assignments, DataSet to) {
        DataSet.Builder result = to.toBuilder();
        if (assignments.stream().anyMatch(assignment -> assignment.value.chars().anyMatch(letter -> letter > 127))) {
            result = DataSet.unicodeBuilder();
            for (Element element : to.elements()) {
                if (element.tag() != Tag.SPECIFIC_CHARACTER_SET) {
                    result.copyRecoded(to, element.tag());
                }
            }
        }
        for (Assignment assignment : assignments) {
            result.text(assignment.tag, assignment.value);
        }
        return result.build();
    }
}
