package org.biolattice.deidentification;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.text.Folding;

/** The names and numbers that one object gives for its patient, to be struck from whatever text is kept. */
final class OwnWords {

    private static final String STRUCK = "X";

    /** A shorter word is struck only where it stands alone, and a shorter number not at all: it is part of too much else. */
    private static final int DISTINCTIVE_LENGTH = 4;

    private static final Set<Integer> NUMBERS = Profile.tags(
            "PatientID OtherPatientIDs AccessionNumber StudyID AdmissionID MedicalRecordLocator PatientTelephoneNumbers PatientAddress"
                    + " RequestedProcedureID ScheduledProcedureStepID PerformedProcedureStepID ClinicalTrialSubjectID InstitutionName");

    private static final String MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\\p{L}{0,6}";

    /** UIDs, dates as people write them, and long numbers, whoever's they are. */
    private static final Pattern DATES_AND_NUMBERS = Pattern.compile("(?i)\\d+(?:\\.\\d+){5,}"
            + "|(?<!\\d)(?:(?:19|20)\\d\\d[-./ _]\\d\\d?[-./ _]\\d\\d?|\\d\\d?[-./ _]\\d\\d?[-./ _](?:19|20)\\d\\d|\\d\\d?([-/])\\d\\d?\\1\\d\\d|\\d\\d\\.\\d\\d\\.\\d\\d)(?!\\d)"
            + "|\\d\\d?[-./ ]*" + MONTH + "[-./, ]*\\d{2,4}|" + MONTH + "[-./ ]*\\d\\d?[-./, ]+\\d{4}|\\d{6,}");

    private final Set<String> patients = new HashSet<>();
    private final Set<String> staffs = new HashSet<>();
    private final Pattern inTerms;
    private final Pattern inText;

    OwnWords(DataSet header) {
        gather(header);
        inTerms = anyOf(patients.stream().filter(word -> word.length() > 2));
        inText = anyOf(Stream.concat(patients.stream(), staffs.stream()));
    }

    String cleanText(String text) {
        String named =
                inText.matcher(Normalizer.normalize(text, Normalizer.Form.NFC)).replaceAll(STRUCK);
        return DATES_AND_NUMBERS.matcher(named).replaceAll(STRUCK);
    }

    /** A code or a defined term, in which a long number is no patient's and two letters are no name. */
    String cleanTerm(String term) {
        return inTerms.matcher(term).replaceAll(STRUCK);
    }

    boolean isOwnNumber(String number) {
        return number.length() > DISTINCTIVE_LENGTH + 1 && patients.contains(number);
    }

    private void gather(DataSet dataSet) {
        for (Element element : dataSet.elements()) {
            int tag = element.tag();
            dataSet.items(tag).forEach(this::gather);
            if (element.vr() == Vr.PN) {
                boolean hers = Tag.group(tag) == Tag.group(Tag.PATIENT_NAME);
                dataSet.texts(tag).stream()
                        .flatMap(OwnWords::partsOf)
                        .filter(part -> part.length() >= DISTINCTIVE_LENGTH
                                || (hers && part.matches("\\p{L}{2,}|\\p{IsHan}|\\p{IsHangul}")))
                        .flatMap(OwnWords::spellingsOf)
                        .forEach(hers ? patients::add : staffs::add);
            } else if (NUMBERS.contains(tag) || element.vr() == Vr.DA) {
                dataSet.texts(tag).stream()
                        .flatMap(number -> Stream.of(number, number.replaceFirst("^\\D*0*(?=\\d{5,}$)", "")))
                        .filter(number -> number.length() >= DISTINCTIVE_LENGTH)
                        .forEach(patients::add);
            }
        }
    }

    /** A name with digits in it is an ID, whose parts are ordinary words. */
    private static Stream<String> partsOf(String name) {
        return Arrays.stream(Normalizer.normalize(name, Normalizer.Form.NFC).split("[=^]", -1))
                .flatMap(part ->
                        part.matches(".*\\d.*") ? Stream.of(part) : Arrays.stream(part.split("[^\\p{L}\\p{M}]+", -1)));
    }

    /** As typed where the keyboard lacks its letters. */
    private static Stream<String> spellingsOf(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return Stream.of(
                name,
                Folding.folded(name),
                lower.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue").replace("ß", "ss"));
    }

    private static Pattern anyOf(Stream<String> words) {
        String alternatives = words.filter(word -> !word.isBlank())
                .sorted(Comparator.comparing(String::length).reversed().thenComparing(Comparator.naturalOrder()))
                .map(word -> word.length() < DISTINCTIVE_LENGTH && word.charAt(0) < 0x2E80
                        ? "(?<!\\p{L})" + Pattern.quote(word) + "(?!\\p{L})"
                        : Pattern.quote(word))
                .collect(Collectors.joining("|"));
        return Pattern.compile(
                alternatives.isEmpty() ? "(?!)" : alternatives, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    }
}
