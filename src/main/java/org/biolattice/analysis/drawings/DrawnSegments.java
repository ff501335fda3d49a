package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.series.Frame;

/** The segments of a binary or label map segmentation from OHIF. */
final class DrawnSegments {
    private static final String LABEL_MAP = "1.2.840.10008.5.1.4.1.1.66.7";

    /** OHIF writes through dcmjs, which signs its objects with these. */
    private static final Pattern VIEWER = Pattern.compile("(?i)unspecified|cs3d|.*(ohif|dcmjs|cornerstone).*");

    private static final int MOST_SEGMENTS = 20;

    private DrawnSegments() {}

    static boolean isFromViewer(DataSet header) {
        return Set.of(SopClass.SEGMENTATION, LABEL_MAP).contains(header.text(Tag.SOP_CLASS_UID))
                && VIEWER.matcher(header.text(Tag.MANUFACTURER)).matches();
    }

    static List<GivenRegion> read(DicomFile file, SourceImages images) throws IOException {
        boolean labelMap = file.sopClassUid().equals(LABEL_MAP)
                || file.header().text(Tag.SEGMENTATION_TYPE).equals("LABELMAP");
        Map<Integer, List<Mask>> segments = new TreeMap<>();
        try (var reader = new FrameReader(file)) {
            for (Frame frame : Frame.of(file)) {
                double[] pixels = reader.read(frame.index());
                for (int label : Arrays.stream(pixels)
                        .filter(value -> value > 0)
                        .mapToInt(value -> labelMap ? (int) value : 1)
                        .distinct()
                        .limit(MOST_SEGMENTS + 1)
                        .toArray()) {
                    Grid grid = frame.hasGeometry()
                            ? frame.grid()
                            : images.gridOf(frame.attributes().item(Tag.SOURCE_IMAGE_SEQUENCE));
                    if (grid.voxelCount() != pixels.length) {
                        throw Drawings.unusable("its frames are not the size of the images");
                    }
                    int segment = labelMap ? label : frame.attributes().integer(Tag.REFERENCED_SEGMENT_NUMBER, 1);
                    segments.computeIfAbsent(segment, key -> new ArrayList<>())
                            .add(Mask.of(grid, i -> labelMap ? pixels[i] == label : pixels[i] > 0)
                                    .trimmed(0));
                }
            }
        }
        if (segments.isEmpty() || segments.size() > MOST_SEGMENTS) {
            throw Drawings.unusable("a segmentation needs 1 to " + MOST_SEGMENTS + " segments that are not empty");
        }
        return segments.values().stream().<GivenRegion>map(Painting::new).toList();
    }
}
