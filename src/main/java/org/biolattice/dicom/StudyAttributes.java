package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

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

    /** The rest of the General Study and Patient Study modules that lies outside the patient's and the trial's groups. */
    private static final Set<Integer> OF_STUDY = tags(
            "StudyDescription",
            "TimezoneOffsetFromUTC",
            "IssuerOfAccessionNumberSequence",
            "ReferringPhysicianIdentificationSequence",
            "ConsultingPhysicianName",
            "ConsultingPhysicianIdentificationSequence",
            "PhysiciansOfRecord",
            "PhysiciansOfRecordIdentificationSequence",
            "NameOfPhysiciansReadingStudy",
            "PhysiciansReadingStudyIdentificationSequence",
            "ProcedureCodeSequence",
            "ReferencedStudySequence",
            "ReferencedPatientSequence",
            "RequestingService",
            "RequestingServiceCodeSequence",
            "ReasonForPerformedProcedureCodeSequence",
            "AdmittingDiagnosesDescription",
            "AdmittingDiagnosesCodeSequence",
            "AdmissionID",
            "IssuerOfAdmissionIDSequence",
            "ServiceEpisodeID",
            "IssuerOfServiceEpisodeIDSequence",
            "ServiceEpisodeDescription",
            "ReasonForVisit",
            "ReasonForVisitCodeSequence",
            "PatientState",
            "LongitudinalTemporalInformationModified");

    private static final int PATIENT_GROUP = 0x0010;

    /** It also holds how the patient's identity was removed. */
    private static final int TRIAL_GROUP = 0x0012;

    /** In those groups, but of the source's own series, or of no module that results have. */
    private static final Set<Integer> OF_SERIES = tags(
            "ClinicalTrialCoordinatingCenterName",
            "ClinicalTrialSeriesID",
            "ClinicalTrialSeriesDescription",
            "AnatomicalOrientationType");

    private StudyAttributes() {}

    /** Starts an object with the source's character set, patient, study and trial, byte for byte. */
    public static DataSet.Builder copyOf(DataSet source) {
        DataSet.Builder copy = DataSet.builder().empty(REQUIRED).copy(source, REQUIRED);
        source.elements().stream()
                .filter(element -> isInherited(element.tag()))
                .forEach(element -> copyWhole(copy, source, element.tag()));
        if (!source.characterSet().terms().isEmpty()) {
            return copy.copy(source, Tag.SPECIFIC_CHARACTER_SET);
        }
        // Non-ASCII text that the source left undeclared is declared as what it was read as.
        for (Element element : copy.build().elements()) {
            if (element instanceof Element.Value value
                    && value.vr().isText()
                    && !CharacterSet.isPlainAscii(value.bytes())) {
                return copy.text(
                        Tag.SPECIFIC_CHARACTER_SET,
                        CharacterSet.guess(value.bytes()).equals(UTF_8) ? CharacterSet.UNICODE_TERM : "ISO_IR 100");
            }
        }
        return copy;
    }

    /** Leaves out an attribute that is empty, since many may not be, or that holds a value which is not in memory. */
    public static DataSet.Builder copyWhole(DataSet.Builder target, DataSet source, int tag) {
        Element element = source.element(tag);
        boolean emptySequence = element instanceof Element.Sequence sequence
                && sequence.items().stream().allMatch(item -> item.elements().isEmpty());
        return element == null || emptySequence || !isInMemory(element) ? target : target.add(element);
    }

    /** The offset that the source's times are in, if it names one. */
    public static Optional<ZoneOffset> offsetOf(DataSet source) {
        String offset = source.text(Tag.TIMEZONE_OFFSET_FROM_UTC);
        return offset.matches("[+-](0\\d|1[0-4])[0-5]\\d") ? Optional.of(ZoneOffset.of(offset)) : Optional.empty();
    }

    private static boolean isInherited(int tag) {
        return OF_STUDY.contains(tag)
                || ((Tag.group(tag) == PATIENT_GROUP || Tag.group(tag) == TRIAL_GROUP)
                        && (tag & 0xFFFF) != 0
                        && !OF_SERIES.contains(tag));
    }

    private static boolean isInMemory(Element element) {
        return element instanceof Element.Value
                || (element instanceof Element.Sequence sequence
                        && sequence.items().stream()
                                .flatMap(item -> item.elements().stream())
                                .allMatch(StudyAttributes::isInMemory));
    }

    private static Set<Integer> tags(String... keywords) {
        return Arrays.stream(keywords)
                .map(keyword -> DataDictionary.tag(keyword).orElseThrow())
                .collect(Collectors.toSet());
    }
}
