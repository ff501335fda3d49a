package org.biolattice.report.objects;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Set;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Labelled;

/** The kinds of DICOM result. Each is alone in its series, as viewers need, and numbered to sort after the scanner's. */
public enum ResultKind implements Labelled {
    REPORT(SopClass.ENHANCED_SR, "SR", 9901),
    MEASUREMENTS(SopClass.COMPREHENSIVE_SR, "SR", 9902),
    PICTURES(SopClass.SECONDARY_CAPTURE, "OT", 9903),
    SEGMENTATION(SopClass.SEGMENTATION, "SEG", 9904),
    PDF(SopClass.ENCAPSULATED_PDF, "DOC", 9910),
    SUBTRACTION(SopClass.MR_IMAGE, "MR", 9920),
    KINETICS(SopClass.SECONDARY_CAPTURE, "OT", 9940);

    /** They are as large as a phase, so they are made only where they are asked for. */
    public static final Set<ResultKind> MAPS = Set.of(SUBTRACTION, KINETICS);

    /** What a destination gets unless it chooses. */
    public static final Set<ResultKind> USUAL = Set.of(REPORT, MEASUREMENTS, PICTURES, SEGMENTATION);

    final String sopClassUid;
    final String modality;
    final int seriesNumber;

    ResultKind(String sopClassUid, String modality, int seriesNumber) {
        this.sopClassUid = sopClassUid;
        this.modality = modality;
        this.seriesNumber = seriesNumber;
    }

    public static ResultKind of(DataSet result) {
        return Arrays.stream(values())
                .filter(kind -> kind.sopClassUid.equals(result.text(Tag.SOP_CLASS_UID))
                        && result.integer(Tag.SERIES_NUMBER, 0) >= kind.seriesNumber)
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }
}
