package org.biolattice.archive;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;

/** A study in the index, described by the latest instance received. */
@Entity
@Table(name = "study")
public class StudyEntry {
    @Id
    private String id;

    private String studyInstanceUid;
    private String patientId;
    private String patientName;
    private String studyDate;
    private String accessionNumber;
    private String description;

    protected StudyEntry() {}

    StudyEntry(String id, DataSet header) {
        this.id = id;
        studyInstanceUid = StudyIndex.column(header, Tag.STUDY_INSTANCE_UID);
        patientId = StudyIndex.column(header, Tag.PATIENT_ID);
        patientName = StudyIndex.column(header, Tag.PATIENT_NAME);
        studyDate = StudyIndex.column(header, Tag.STUDY_DATE);
        accessionNumber = StudyIndex.column(header, Tag.ACCESSION_NUMBER);
        description = StudyIndex.column(header, Tag.STUDY_DESCRIPTION);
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

    public String accessionNumber() {
        return accessionNumber;
    }

    public String description() {
        return description;
    }
}
