package org.biolattice.result;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.jspecify.annotations.Nullable;

/**
 * Whose study a result is of. The parts are absent for NIfTI, and where the patient is in doubt.
 *
 * @param timepoint which visit a case of volumes is; its patient ID is the case's own
 */
public record StudyName(
        @Nullable String patientId,
        @Nullable String studyInstanceUid,
        @Nullable String studyDate,
        @Nullable String studyTime,
        @Nullable String issuerOfPatientId,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Timepoint timepoint) {

    /** By date and time, and then by UID, so that the order of arrival never matters. */
    public static final Comparator<StudyName> EARLIEST_FIRST = Comparator.<StudyName>comparingLong(
                    study -> study.order().orElse(Long.MAX_VALUE))
            .thenComparing(study -> study.studyTime + " " + study.studyInstanceUid + " " + study.patientId);

    /**
     * A visit as a table or a file's name gives it.
     *
     * @param order rises from visit to visit
     * @param day counted from any day that is the same for all of hers
     */
    public record Timepoint(
            String patient, long order, @Nullable Long day) {}

    public StudyName(
            String patientId, String studyInstanceUid, String studyDate, String studyTime, String issuerOfPatientId) {
        this(patientId, studyInstanceUid, studyDate, studyTime, issuerOfPatientId, null);
    }

    public static StudyName of(DataSet header) {
        return new StudyName(
                header.text(Tag.PATIENT_ID),
                header.text(Tag.STUDY_INSTANCE_UID),
                header.text(Tag.STUDY_DATE),
                header.text(Tag.STUDY_TIME),
                header.text(Tag.ISSUER_OF_PATIENT_ID));
    }

    public static StudyName ofPatient(@Nullable String id) {
        return ofCase(id, null);
    }

    public static StudyName ofCase(@Nullable String id, @Nullable Timepoint timepoint) {
        return new StudyName(id, null, null, null, null, timepoint);
    }

    public Optional<LocalDate> date() {
        try {
            return Optional.ofNullable(studyDate).map(text -> LocalDate.parse(text, DateTimeFormatter.BASIC_ISO_DATE));
        } catch (DateTimeParseException undated) {
            return Optional.empty();
        }
    }

    /** Absent if nothing says where it stands among her visits. */
    public Optional<Long> order() {
        return timepoint == null ? day() : Optional.of(timepoint.order);
    }

    Optional<Long> day() {
        return timepoint == null ? date().map(LocalDate::toEpochDay) : Optional.ofNullable(timepoint.day);
    }

    /** The ID that all her visits share. */
    public String patient() {
        return timepoint == null ? Objects.toString(patientId, "") : timepoint.patient;
    }

    /** Never on a blank ID, nor across issuers. */
    public boolean hasPatientOf(StudyName other) {
        return !patient().isBlank()
                && patient().equals(other.patient())
                && Objects.equals(issuerOfPatientId, other.issuerOfPatientId);
    }

    public boolean isStudyOf(StudyName other) {
        return studyInstanceUid == null ? equals(other) : studyInstanceUid.equals(other.studyInstanceUid);
    }
}
