package org.biolattice.volume.series;

import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Label;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;

/** The closed contours of an RT Structure Set, as voxels. A contour within another is a hole. */
public final class StructureSet {
    private static final String SOP_CLASS = "1.2.840.10008.5.1.4.1.1.481.3";

    /** Finer than any scan's pixels. A structure too large for that gets coarser ones. */
    private static final double PIXEL_MM = 0.2;

    private static final int MAX_SIDE = 600;
    private static final int MAX_SLICES = 2000;

    /** Contours that are nearer than this lie in one slice. */
    private static final double SAME_PLANE_MM = 0.1;

    /** Of a lone slice, whose thickness the file does not say: enough to meet the voxels that it was drawn on. */
    private static final double LONE_SLICE_MM = 0.5;

    private StructureSet() {}

    public static boolean isOne(DataSet header) {
        return header.text(Tag.SOP_CLASS_UID).equals(SOP_CLASS);
    }

    /** Points and open lines enclose nothing, and are passed over. */
    public static List<Label> labels(DataSet header) {
        List<Label> labels = new ArrayList<>();
        for (DataSet structure : header.items(Tag.STRUCTURE_SET_ROI_SEQUENCE)) {
            int number = structure.integer(Tag.ROI_NUMBER, 0);
            List<List<Vector3>> contours = itemsOf(number, header, Tag.ROI_CONTOUR_SEQUENCE)
                    .flatMap(item -> item.items(Tag.CONTOUR_SEQUENCE).stream())
                    .filter(contour -> contour.text(Tag.CONTOUR_GEOMETRIC_TYPE).startsWith("CLOSED"))
                    .map(contour -> contour.numbers(Tag.CONTOUR_DATA))
                    .map(data -> IntStream.range(0, data.length / 3)
                            .mapToObj(i -> Vector3.of(data, 3 * i))
                            .toList())
                    .filter(points -> areaOf(points).length() > 0)
                    .toList();
            String type = itemsOf(number, header, Tag.RT_ROI_OBSERVATIONS_SEQUENCE)
                    .map(item -> item.text(Tag.RT_ROI_INTERPRETED_TYPE))
                    .findFirst()
                    .orElse("");
            if (!contours.isEmpty()) {
                labels.add(new Label(number, structure.text(Tag.ROI_NAME), type, () -> filled(contours)));
            }
        }
        return labels;
    }

    private static Stream<DataSet> itemsOf(int structure, DataSet header, int sequence) {
        return header.items(sequence).stream().filter(item -> item.integer(Tag.REFERENCED_ROI_NUMBER, -1) == structure);
    }

    private static Mask filled(List<List<Vector3>> contours) throws Refusal {
        Grid grid = gridOf(contours);
        Map<Long, Path2D> slices = new HashMap<>();
        for (List<Vector3> contour : contours) {
            List<Vector3> points = contour.stream().map(grid::locate).toList();
            Path2D path =
                    slices.computeIfAbsent(Math.round(points.get(0).z()), z -> new Path2D.Double(Path2D.WIND_EVEN_ODD));
            path.moveTo(points.get(0).x(), points.get(0).y());
            points.forEach(point -> path.lineTo(point.x(), point.y()));
            path.closePath();
        }
        List<Mask> planes = slices.entrySet().parallelStream()
                .map(slice -> Mask.ofCoordinates(
                        grid.crop(grid.all()
                                .slices(
                                        slice.getKey().intValue(),
                                        slice.getKey().intValue() + 1)),
                        (x, y, z) -> slice.getValue().contains(x, y)))
                .toList();
        return Mask.union(grid, planes);
    }

    private static Grid gridOf(List<List<Vector3>> contours) throws Refusal {
        Vector3 normal = Collections.max(
                        contours.stream().map(StructureSet::areaOf).toList(),
                        Comparator.comparingDouble(Vector3::length))
                .unit();
        Vector3 across =
                normal.cross(Plane.AXIAL.axis((normal.mainAxis() + 1) % 3)).unit();
        Vector3 down = normal.cross(across);
        PatientBox box = PatientBox.around(contours.stream()
                .flatMap(List::stream)
                .map(point -> new Vector3(point.dot(across), point.dot(down), point.dot(normal)))
                .toList());
        Vector3 sides = box.max().minus(box.min());
        double[] levels = contours.stream()
                .mapToDouble(points -> points.get(0).dot(normal))
                .sorted()
                .toArray();
        double gapMm = IntStream.range(1, levels.length)
                .mapToDouble(i -> levels[i] - levels[i - 1])
                .filter(gap -> gap > SAME_PLANE_MM)
                .min()
                .orElse(LONE_SLICE_MM);
        long steps = Math.round(sides.z() / gapMm);
        if (steps > MAX_SLICES
                || contours.stream()
                        .anyMatch(points -> points.stream()
                                .anyMatch(point ->
                                        Math.abs(point.minus(points.get(0)).dot(normal)) > gapMm / 2))) {
            throw new Refusal(CheckKind.NOT_A_MASK, "its contours do not lie in parallel slices");
        }
        double pixelMm = Math.max(PIXEL_MM, Math.max(sides.x(), sides.y()) / MAX_SIDE);
        Vector3 corner = box.min().plus(new Vector3(pixelMm / 2, pixelMm / 2, 0));
        return new Grid(
                (int) (sides.x() / pixelMm) + 1,
                (int) (sides.y() / pixelMm) + 1,
                (int) steps + 1,
                across.times(corner.x()).plus(down.times(corner.y())).plus(normal.times(corner.z())),
                across.times(pixelMm),
                down.times(pixelMm),
                normal.times(steps == 0 ? gapMm : sides.z() / steps));
    }

    /** Twice the polygon's area, along its normal. */
    private static Vector3 areaOf(List<Vector3> points) {
        return IntStream.range(1, points.size())
                .mapToObj(i -> points.get(i - 1)
                        .minus(points.get(0))
                        .cross(points.get(i).minus(points.get(0))))
                .reduce(Vector3.ZERO, Vector3::plus);
    }
}
