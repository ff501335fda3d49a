package org.biolattice.deidentification;

import java.io.IOException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;

/** One object's attributes without the patient's identity, at any depth. */
final class Cleaning {

    private static final String DUMMY = "REMOVED";
    private static final Pattern DATE =
            Pattern.compile("(\\d{4})[-.]?(\\d\\d)[-.]?(\\d\\d)(\\d{0,6}(?:\\.\\d{1,6})?(?:[+-]\\d{4})?)");
    private static final Pattern TIME = Pattern.compile("([01]\\d|2[0-3])(:?[0-5]\\d(:?[0-6]\\d(\\.\\d{1,6})?)?)?");
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][+-]?\\d+)?");

    /** The standard's own, and HL7's names for coding schemes. */
    private static final Pattern WELL_KNOWN_UID =
            Pattern.compile("(1\\.2\\.840\\.10008|2\\.16\\.840\\.1\\.113883\\.6)(\\.\\d{1,4})+");

    private static final int IDENTITY_REMOVED = Profile.tag("PatientIdentityRemoved");
    private static final int METHOD = Profile.tag("DeidentificationMethod");
    private static final int METHOD_CODES = Profile.tag("DeidentificationMethodCodeSequence");
    private static final int DATES_MODIFIED = Profile.tag("LongitudinalTemporalInformationModified");

    /** Without these, the rest cannot be read. */
    private static final Set<Integer> ENCODING = Set.of(Tag.SPECIFIC_CHARACTER_SET, Tag.PHOTOMETRIC_INTERPRETATION);

    private static final Set<Integer> CODES = Profile.tags("CodeValue LongCodeValue CodingSchemeDesignator");

    private final Key key;
    private final Key.Patient patient;
    private final OwnWords words;
    private final boolean isOurs;

    private Cleaning(DataSet header, Key key, boolean isOurs) throws IOException {
        this.key = key;
        this.isOurs = isOurs;
        patient = key.enter(header);
        words = new OwnWords(header);
    }

    static DataSet of(DataSet header, Key key, boolean isOurs) throws IOException {
        var cleaning = new Cleaning(header, key, isOurs);
        return cleaning.clean(header).toBuilder()
                .text(Tag.PATIENT_NAME, cleaning.patient.pseudonym() + "^")
                .text(Tag.PATIENT_ID, cleaning.patient.pseudonym())
                .text(IDENTITY_REMOVED, "YES")
                .text(METHOD, "Bio-Lattice, by the Basic Profile of PS3.15")
                .items(
                        METHOD_CODES,
                        Profile.CODES.stream()
                                .map(code -> DataSet.builder()
                                        .text(Tag.CODE_VALUE, code.getKey())
                                        .text(Tag.CODING_SCHEME_DESIGNATOR, "DCM")
                                        .text(Tag.CODE_MEANING, code.getValue())
                                        .build())
                                .toList())
                .text(DATES_MODIFIED, "MODIFIED")
                .build();
    }

    private DataSet clean(DataSet source) {
        DataSet.Builder kept = DataSet.builder(source.characterSet());
        for (Element element : source.elements()) {
            int tag = element.tag();
            if (Tag.isPrivate(tag)) {
                SafePrivate.copy(source, element, kept, this::clean);
                continue;
            }
            switch (Profile.of(element, isOurs)) {
                case REMOVE -> {}
                case EMPTY -> kept.empty(tag);
                case DUMMY ->
                    kept.text(tag, source.text(tag).isEmpty() ? "" : element.vr() == Vr.PN ? DUMMY + "^" : DUMMY);
                case CLEAN -> kept.add(cleaned(source, element));
            }
        }
        return kept.build();
    }

    private Element cleaned(DataSet source, Element element) {
        int tag = element.tag();
        if (element instanceof Element.Sequence sequence) {
            return new Element.Sequence(
                    tag, sequence.items().stream().map(this::clean).toList());
        }
        if (!element.vr().isText()) {
            return element;
        }
        List<String> values = source.texts(tag).stream()
                .map(value -> value.isEmpty() ? value : cleaned(tag, element.vr(), value))
                .toList();
        return values.equals(source.texts(tag))
                ? element
                : new Element.Value(tag, element.vr(), source.characterSet().encode(String.join("\\", values)));
    }

    /** A value that is not of its VR's form may hold anything, and is emptied. */
    private String cleaned(int tag, Vr vr, String value) {
        return switch (vr) {
            case UI -> WELL_KNOWN_UID.matcher(value).matches() ? value : key.uid(value);
            case DA, DT -> shifted(value, vr);
            case TM -> TIME.matcher(value).matches() ? value : "";
            // So few are older that their age would name them.
            case AS ->
                !value.matches("\\d{3}[DWMY]")
                        ? ""
                        : value.endsWith("Y") && value.compareTo("090Y") > 0 ? "090Y" : value;
            case DS, IS -> NUMBER.matcher(value).matches() && !words.isOwnNumber(value) ? value : "";
            case CS ->
                ENCODING.contains(tag) && value.matches("ISO[_ ][A-Z\\d ]+|GB\\w+|MONOCHROME\\d")
                        ? value
                        : words.cleanTerm(value).replaceAll("\\d{6,}", "X");
            default -> CODES.contains(tag) ? words.cleanTerm(value) : words.cleanText(value);
        };
    }

    private String shifted(String value, Vr vr) {
        Matcher date = DATE.matcher(value);
        try {
            return !date.matches()
                    ? ""
                    : LocalDate.parse(date.group(1) + date.group(2) + date.group(3), DateTimeFormatter.BASIC_ISO_DATE)
                                    .plusDays(patient.shiftDays())
                                    .format(DateTimeFormatter.BASIC_ISO_DATE)
                            + (vr == Vr.DT ? date.group(4) : "");
        } catch (DateTimeException noDate) {
            return "";
        }
    }
}
