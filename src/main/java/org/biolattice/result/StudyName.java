package org.biolattice.result;

import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.jspecify.annotations.Nullable;

/** Whose study a result is of. The parts are absent for NIfTI, and where the patient is in doubt. */
public record StudyName(
        @Nullable String patientId,
        @Nullable String studyInstanceUid,
        @Nullable String studyDate,
        @Nullable String studyTime,
        @Nullable String issuerOfPatientId) {
    /** By date and time, and then by UID, so that the order of arrival never matters. */
    public static final Comparator<StudyName> EARLIEST_FIRST =
            Comparator.comparing(study -> study.studyDate + " " + study.studyTime + " " + study.studyInstanceUid);

    public static StudyName of(DataSet header) {
        return new StudyName(
                header.text(Tag.PATIENT_ID),
                header.text(Tag.STUDY_INSTANCE_UID),
                header.text(Tag.STUDY_DATE),
                header.text(Tag.STUDY_TIME),
                header.text(Tag.ISSUER_OF_PATIENT_ID));
    }

    public static StudyName ofPatient(@Nullable String id) {
        return new StudyName(id, null, null, null, null);
    }

    public Optional<LocalDate> date() {
        try {
            return Optional.ofNullable(studyDate).map(text -> LocalDate.parse(text, DateTimeFormatter.BASIC_ISO_DATE));
        } catch (DateTimeParseException undated) {
            return Optional.empty();
        }
    }

    /** Never on a blank ID, nor across issuers. */
    public boolean hasPatientOf(StudyName other) {
        return patientId != null
                && !patientId.isBlank()
                && patientId.equals(other.patientId)
                && Objects.equals(issuerOfPatientId, other.issuerOfPatientId);
    }
}
