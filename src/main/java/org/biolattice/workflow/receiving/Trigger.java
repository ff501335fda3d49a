package org.biolattice.workflow.receiving;

import java.util.Comparator;
import java.util.List;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;

/** What arriving objects call for, weakest first. */
public enum Trigger {
    /** Our own results. */
    NOTHING,
    /** Anything that cannot change a result: it needs a verdict only for a study that has none. */
    FIRST_VERDICT,
    /** Somebody is waiting at the viewer, so an analysed study has no quiet period. */
    DRAWING,
    IMAGES;

    public static Trigger ofAll(List<DicomFile> files) {
        return files.stream()
                .map(file -> of(file.header()))
                .max(Comparator.naturalOrder())
                .orElse(NOTHING);
    }

    static Trigger of(DataSet header) {
        return OwnResults.isOurs(header)
                ? NOTHING
                : SopClass.isMrImage(header.text(Tag.SOP_CLASS_UID))
                        ? IMAGES
                        : Drawings.isDrawing(header) ? DRAWING : FIRST_VERDICT;
    }
}
