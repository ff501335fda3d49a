package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.series.Segments;

/** The segments of a binary or label map segmentation from OHIF. */
final class DrawnSegments {

    /** OHIF writes through dcmjs, which signs its objects with these. */
    private static final Pattern VIEWER = Pattern.compile("(?i)unspecified|cs3d|.*(ohif|dcmjs|cornerstone).*");

    private DrawnSegments() {}

    static boolean isFromViewer(DataSet header) {
        return Segments.isSegmentation(header)
                && VIEWER.matcher(header.text(Tag.MANUFACTURER)).matches();
    }

    static List<GivenRegion> read(DicomFile file, SourceImages images) throws IOException {
        try {
            return Segments.read(file, frame -> images.gridOf(frame.attributes().item(Tag.SOURCE_IMAGE_SEQUENCE)))
                    .values()
                    .stream()
                    .<GivenRegion>map(Painting::new)
                    .toList();
        } catch (Refusal refusal) {
            throw refusal.kind() == CheckKind.NOT_A_MASK
                    ? Drawings.unusable(refusal.check().message())
                    : refusal;
        }
    }
}
