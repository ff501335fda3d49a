package org.biolattice.analysis.drawings;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.measures.Axes;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;

/** The measurements that enclose an area in a TID 1500 report from OHIF. Other tools, such as lengths and arrows, mark no lesion. */
final class DrawnMeasurements {
    private static final Pattern TRACKED = Pattern.compile("(?i)cornerstone[^:]*:(\\w{1,40})(:.*)?");
    private static final Pattern OUTLINING = Pattern.compile(
            "(?i)RectangleROI|Bidirectional|EllipticalROI|CircleROI|(Planar)?FreehandROI|\\w*SplineROI|LivewireContour");
    private static final String TRACKING_IDENTIFIER = "112039";

    private DrawnMeasurements() {}

    static List<DataSet> groups(DataSet report) {
        return descendants(report)
                .filter(item ->
                        toolOf(item).filter(OUTLINING.asMatchPredicate()).isPresent())
                .toList();
    }

    /** The tool of each measurement that marks no lesion. */
    static List<String> otherTools(DataSet report) {
        return descendants(report)
                .flatMap(item -> toolOf(item).stream())
                .filter(OUTLINING.asMatchPredicate().negate())
                .toList();
    }

    /** All the text that its measurements carry. */
    static Stream<String> labels(DataSet report) {
        return groups(report).stream().flatMap(DrawnMeasurements::descendants).map(item -> item.text(Tag.TEXT_VALUE));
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
            regions.add(checked(sketch(toolOf(group).orElseThrow().toLowerCase(Locale.ROOT), lines)));
        }
        return regions;
    }

    private static Optional<String> toolOf(DataSet group) {
        return group.items(Tag.CONTENT_SEQUENCE).stream()
                .filter(child -> child.item(Tag.CONCEPT_NAME_CODE_SEQUENCE)
                        .text(Tag.CODE_VALUE)
                        .equals(TRACKING_IDENTIFIER))
                .map(child -> TRACKED.matcher(child.text(Tag.TEXT_VALUE)))
                .filter(Matcher::matches)
                .map(tracked -> tracked.group(1))
                .findFirst();
    }

    private static Sketch sketch(String tool, List<List<Vector3>> lines) throws Refusal {
        List<Vector3> first = lines.isEmpty() ? List.of() : lines.get(0);
        if (tool.equals("bidirectional")
                && lines.size() >= 2
                && first.size() == 2
                && lines.get(1).size() == 2) {
            return Sketch.ofBidirectional(
                    new Axes.Line(first.get(0), first.get(1)),
                    new Axes.Line(lines.get(1).get(0), lines.get(1).get(1)));
        }
        if (first.size() < 3) {
            throw Drawings.unusable("a measurement has too few points to enclose anything");
        }
        return tool.equals("rectangleroi") && first.size() >= 4
                ? Sketch.ofRectangle(first.subList(0, 4))
                : Sketch.around(first);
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

    /** An ellipse is the ends of its two axes, and a circle becomes the same. */
    private static List<Vector3> points(DataSet item, SourceImages images) throws IOException {
        double[] data = item.numbers(Tag.GRAPHIC_DATA);
        Grid image = item.text(Tag.VALUE_TYPE).equals("SCOORD3D")
                ? null
                : images.gridOf(item.item(Tag.CONTENT_SEQUENCE).item(Tag.REFERENCED_SOP_SEQUENCE));
        List<Vector3> points = IntStream.range(0, data.length / (image == null ? 3 : 2))
                .mapToObj(i -> image == null
                        ? Vector3.of(data, 3 * i)
                        : image.position(data[2 * i] - 0.5, data[2 * i + 1] - 0.5, 0))
                .toList();
        if (!item.text(Tag.GRAPHIC_TYPE).equals("CIRCLE") || points.size() != 2) {
            return points;
        }
        Vector3 centre = points.get(0);
        Vector3 radius = points.get(1).minus(centre);
        // A circle in space names no plane, and any through its centre finds the same lesion.
        Vector3 normal = image == null ? Plane.AXIAL.axis(radius.mainAxis() == 2 ? 0 : 2) : image.stepZ();
        Vector3 across = radius.cross(normal).unit().times(radius.length());
        return List.of(centre.plus(radius), centre.minus(radius), centre.plus(across), centre.minus(across));
    }

    private static Stream<DataSet> descendants(DataSet item) {
        return item.items(Tag.CONTENT_SEQUENCE).stream()
                .flatMap(child -> Stream.concat(Stream.of(child), descendants(child)));
    }
}
