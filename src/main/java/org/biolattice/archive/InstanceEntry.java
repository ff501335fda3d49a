package org.biolattice.archive;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;

/** An instance in the index. Its fields are read by queries. */
@Entity
@Table(name = "instance")
public class InstanceEntry {
    @Id
    String id;

    String seriesId;
    String sopInstanceUid;
    String sopClassUid;
    String transferSyntaxUid;
    int instanceNumber;

    protected InstanceEntry() {}

    InstanceEntry(String id, DicomFile file) {
        this.id = id;
        seriesId = StudyIndex.parentOf(id);
        sopInstanceUid = StudyIndex.column(file.header(), Tag.SOP_INSTANCE_UID);
        sopClassUid = StudyIndex.column(file.header(), Tag.SOP_CLASS_UID);
        transferSyntaxUid = file.syntax().uid();
        instanceNumber = file.header().integer(Tag.INSTANCE_NUMBER, 0);
    }
}
