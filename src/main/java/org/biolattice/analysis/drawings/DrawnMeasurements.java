package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.measures.Axes;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;

/**
 * Rectangles and bidirectionals in a TID 1500 report from OHIF. Other tools, such as lengths and arrows, mark no
 * lesion.
 */
final class DrawnMeasurements {
    private static final Pattern TOOL = Pattern.compile("(?i)cornerstone.*:(RectangleROI|Bidirectional)(:.*)?");
    private static final String TRACKING_IDENTIFIER = "112039";

    private DrawnMeasurements() {}

    static List<DataSet> groups(DataSet report) {
        return descendants(report)
                .filter(item -> item.items(Tag.CONTENT_SEQUENCE).stream()
                        .anyMatch(child -> child.item(Tag.CONCEPT_NAME_CODE_SEQUENCE)
                                        .text(Tag.CODE_VALUE)
                                        .equals(TRACKING_IDENTIFIER)
                                && TOOL.matcher(child.text(Tag.TEXT_VALUE)).matches()))
                .toList();
    }

    static List<GivenRegion> read(DataSet report, SourceImages images) throws IOException {
        List<GivenRegion> regions = new ArrayList<>();
        for (DataSet group : groups(report)) {
            List<List<Vector3>> lines = new ArrayList<>();
            for (DataSet item : descendants(group)
                    .filter(child -> child.contains(Tag.GRAPHIC_DATA))
                    .toList()) {
                lines.add(points(item, images));
            }
            regions.add(sketch(lines));
        }
        return regions;
    }

    private static Sketch sketch(List<List<Vector3>> lines) throws Refusal {
        if (!lines.isEmpty() && lines.get(0).size() >= 4) {
            List<Vector3> corners = lines.get(0).subList(0, 4);
            // Of the other three corners, the furthest is the opposite one, whichever way round they are listed.
            List<Vector3> sides = corners.stream()
                    .skip(1)
                    .map(corner -> corner.minus(corners.get(0)))
                    .sorted(Comparator.comparingDouble(Vector3::length))
                    .toList();
            return checked(new Sketch(
                    corners.get(0).plus(sides.get(2).times(0.5)),
                    sides.get(1).times(0.5),
                    sides.get(0).times(0.5)));
        }
        if (lines.size() < 2 || lines.get(0).size() != 2 || lines.get(1).size() != 2) {
            throw Drawings.unusable("a measurement is neither a rectangle nor two lines");
        }
        return checked(Sketch.ofBidirectional(
                new Axes.Line(lines.get(0).get(0), lines.get(0).get(1)),
                new Axes.Line(lines.get(1).get(0), lines.get(1).get(1))));
    }

    private static Sketch checked(Sketch sketch) throws Refusal {
        if (!(sketch.halfLength().cross(sketch.halfWidth()).length() > 0.1
                && sketch.centre().length()
                                + sketch.halfLength().length()
                                + sketch.halfWidth().length()
                        < 1e5)) {
            throw Drawings.unusable("a measurement has no area");
        }
        return sketch;
    }

    private static List<Vector3> points(DataSet item, SourceImages images) throws IOException {
        double[] data = item.numbers(Tag.GRAPHIC_DATA);
        if (item.text(Tag.VALUE_TYPE).equals("SCOORD3D")) {
            return IntStream.range(0, data.length / 3)
                    .mapToObj(i -> Vector3.of(data, 3 * i))
                    .toList();
        }
        Grid image = images.gridOf(item.item(Tag.CONTENT_SEQUENCE).item(Tag.REFERENCED_SOP_SEQUENCE));
        return IntStream.range(0, data.length / 2)
                .mapToObj(i -> image.position(data[2 * i] - 0.5, data[2 * i + 1] - 0.5, 0))
                .toList();
    }

    private static Stream<DataSet> descendants(DataSet item) {
        return item.items(Tag.CONTENT_SEQUENCE).stream()
                .flatMap(child -> Stream.concat(Stream.of(child), descendants(child)));
    }
}
