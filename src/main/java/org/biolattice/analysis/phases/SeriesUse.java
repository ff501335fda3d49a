package org.biolattice.analysis.phases;

import java.util.List;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;

/** Why a series was used or left out. */
public record SeriesUse(
        String seriesInstanceUid,
        int seriesNumber,
        String description,
        String modality,
        int instances,
        boolean used,
        String reason) {

    public static final String OWN_RESULT = "a Bio-Lattice result";

    static SeriesUse leftOut(List<DicomFile> series, String reason) {
        DataSet header = series.get(0).header();
        String uid = header.text(Tag.SERIES_INSTANCE_UID);
        int number = header.integer(Tag.SERIES_NUMBER, 0);
        String description = header.text(Tag.SERIES_DESCRIPTION);
        return new SeriesUse(uid, number, description, header.text(Tag.MODALITY), series.size(), false, reason);
    }

    public SeriesUse with(boolean nowUsed, String newReason) {
        return new SeriesUse(seriesInstanceUid, seriesNumber, description, modality, instances, nowUsed, newReason);
    }
}
