package org.biolattice.archive;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;

/** A series in the index. Its fields are read by queries. */
@Entity
@Table(name = "series")
public class SeriesEntry {
    @Id
    String id;

    String studyId;
    String seriesInstanceUid;
    String modality;
    int seriesNumber;
    String description;
    String seriesDate;
    String seriesTime;

    /** Kept here so that listing studies need not count their instances. */
    int instanceCount;

    protected SeriesEntry() {}

    SeriesEntry(String id, DataSet header) {
        this.id = id;
        studyId = StudyIndex.parentOf(id);
        seriesInstanceUid = StudyIndex.column(header, Tag.SERIES_INSTANCE_UID);
        modality = StudyIndex.column(header, Tag.MODALITY);
        seriesNumber = header.integer(Tag.SERIES_NUMBER, 0);
        seriesDate = StudyIndex.column(header, Tag.SERIES_DATE);
        seriesTime = StudyIndex.column(header, Tag.SERIES_TIME);
        description = StudyIndex.column(header, Tag.SERIES_DESCRIPTION);
    }
}
