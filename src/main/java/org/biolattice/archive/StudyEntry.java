package org.biolattice.archive;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.PatientIdentity;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Folding;
import org.jspecify.annotations.Nullable;

/** A study in the index. Its fields are read by queries. */
@Entity
@Table(name = "study")
public class StudyEntry {
    private static final int MAX_SEARCH_TEXT = 4000;

    @Id
    String id;

    String studyInstanceUid;
    String patientId;
    String patientName;
    String patientBirthDate;
    String patientSex;
    String studyDate;
    String studyTime;
    String studyNumber;
    String accessionNumber;
    String referringPhysician;
    String description;
    String issuerOfPatientId;

    /** The two names as they are matched: each group in one case, between equals signs. */
    String patientNameKey;

    String referringPhysicianKey;

    /** What a row of the list shows of it, folded. Null in an entry of an earlier format. */
    @Nullable
    String searchText;

    protected StudyEntry() {}

    StudyEntry(String id, DataSet header) {
        this.id = id;
        studyInstanceUid = StudyIndex.column(header, Tag.STUDY_INSTANCE_UID);
        patientId = StudyIndex.column(header, Tag.PATIENT_ID);
        patientName = StudyIndex.column(header, Tag.PATIENT_NAME);
        patientBirthDate = StudyIndex.column(header, Tag.PATIENT_BIRTH_DATE);
        patientSex = StudyIndex.column(header, Tag.PATIENT_SEX);
        studyDate = StudyIndex.column(header, Tag.STUDY_DATE);
        studyTime = StudyIndex.column(header, Tag.STUDY_TIME);
        studyNumber = StudyIndex.column(header, Tag.STUDY_ID);
        accessionNumber = StudyIndex.column(header, Tag.ACCESSION_NUMBER);
        referringPhysician = StudyIndex.column(header, Tag.REFERRING_PHYSICIAN_NAME);
        description = StudyIndex.column(header, Tag.STUDY_DESCRIPTION);
        complete(header);
    }

    /** Fills the columns that format version 1 lacks. */
    public final void complete(DataSet header) {
        issuerOfPatientId = StudyIndex.column(header, Tag.ISSUER_OF_PATIENT_ID);
        patientNameKey = keyOf(patientName);
        referringPhysicianKey = keyOf(referringPhysician);
        fillSearchText();
    }

    public final void fillSearchText() {
        String date = studyDate.replaceFirst("^(\\d{4})(\\d\\d)(\\d\\d)$", "$1-$2-$3");
        String shown = Folding.folded(String.join(" ", patientId, patientName, accessionNumber, description, date));
        searchText = shown.substring(0, Math.min(shown.length(), MAX_SEARCH_TEXT));
    }

    private static String keyOf(String name) {
        return "=" + String.join("=", PatientIdentity.nameGroups(name)) + "=";
    }

    public String id() {
        return id;
    }

    public String studyInstanceUid() {
        return studyInstanceUid;
    }

    public String patientId() {
        return patientId;
    }

    public String patientName() {
        return patientName;
    }

    public String studyDate() {
        return studyDate;
    }

    public String studyTime() {
        return studyTime;
    }

    public String issuerOfPatientId() {
        return issuerOfPatientId;
    }

    public String accessionNumber() {
        return accessionNumber;
    }

    public String description() {
        return description;
    }
}
