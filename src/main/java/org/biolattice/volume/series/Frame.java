package org.biolattice.volume.series;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;

/**
 * One picture of a DICOM object.
 *
 * @param index counted from 0
 * @param attributes the object's attributes, overlaid with the functional groups that apply to this frame
 */
public record Frame(DicomFile file, int index, DataSet attributes) {
    private static final double SAME_DIRECTION = 0.01;

    public static List<Frame> of(DicomFile file) throws DicomException {
        DataSet header = file.header();
        int count = PixelFormat.of(header).frames();
        List<DataSet> perFrame = header.items(Tag.PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE);
        DataSet shared = overlay(header, header.item(Tag.SHARED_FUNCTIONAL_GROUPS_SEQUENCE));
        return IntStream.range(0, count)
                .mapToObj(i -> new Frame(file, i, i < perFrame.size() ? overlay(shared, perFrame.get(i)) : shared))
                .toList();
    }

    public static List<Frame> of(List<DicomFile> files) throws DicomException {
        List<Frame> frames = new ArrayList<>();
        for (DicomFile file : files) {
            frames.addAll(of(file));
        }
        return frames;
    }

    /** Whether the frame says where it lies; the geometric accessors need this. */
    public boolean hasGeometry() {
        double[] spacing = attributes.numbers(Tag.PIXEL_SPACING);
        double[] cosines = attributes.numbers(Tag.IMAGE_ORIENTATION_PATIENT);
        return attributes.numbers(Tag.IMAGE_POSITION_PATIENT).length == 3
                && spacing.length == 2
                && spacing[0] > 0
                && spacing[1] > 0
                && cosines.length == 6
                && Math.abs(Vector3.of(cosines, 0).cross(Vector3.of(cosines, 3)).length() - 1) < 0.05;
    }

    /** This frame alone, as a grid one slice thick. */
    public Grid grid() {
        double[] spacing = attributes.numbers(Tag.PIXEL_SPACING);
        double[] cosines = attributes.numbers(Tag.IMAGE_ORIENTATION_PATIENT);
        Vector3 alongRow = Vector3.of(cosines, 0).unit();
        Vector3 downColumn = Vector3.of(cosines, 3).unit();
        double thickness =
                Math.abs(attributes.number(Tag.SPACING_BETWEEN_SLICES, attributes.number(Tag.SLICE_THICKNESS, 1)));
        int columns = attributes.integer(Tag.COLUMNS, 1);
        int rows = attributes.integer(Tag.ROWS, 1);
        Vector3 normal = alongRow.cross(downColumn).unit().times(thickness > 0 ? thickness : 1);
        return new Grid(columns, rows, 1, position(), alongRow.times(spacing[1]), downColumn.times(spacing[0]), normal);
    }

    public Vector3 position() {
        return Vector3.of(attributes.numbers(Tag.IMAGE_POSITION_PATIENT), 0);
    }

    public boolean isParallelTo(Frame other) {
        double[] own = attributes.numbers(Tag.IMAGE_ORIENTATION_PATIENT);
        double[] others = other.attributes.numbers(Tag.IMAGE_ORIENTATION_PATIENT);
        return IntStream.range(0, 6).allMatch(i -> Math.abs(own[i] - others[i]) < SAME_DIRECTION);
    }

    /** The values of Frame Type or Image Type, and of Complex Image Component, in upper case. */
    public List<String> type() {
        List<String> type = attributes.texts(attributes.contains(Tag.FRAME_TYPE) ? Tag.FRAME_TYPE : Tag.IMAGE_TYPE);
        return Stream.concat(type.stream(), attributes.texts(Tag.COMPLEX_IMAGE_COMPONENT).stream())
                .map(value -> value.toUpperCase(Locale.ROOT))
                .toList();
    }

    /** A slope of 0 is a writer's way of saying that there is none. */
    public double slope() {
        double declared = attributes.number(Tag.RESCALE_SLOPE, 1);
        return declared == 0 ? 1 : declared;
    }

    public double intercept() {
        return attributes.number(Tag.RESCALE_INTERCEPT, 0);
    }

    public boolean isLossy() {
        String stated = attributes.text(Tag.LOSSY_IMAGE_COMPRESSION);
        return stated.equals("01") || (file.syntax().mayBeLossy() && !stated.equals("00"));
    }

    public boolean isOfMultiFrameObject() {
        return attributes.contains(Tag.PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE)
                || attributes.integer(Tag.NUMBER_OF_FRAMES, 1) > 1;
    }

    private static DataSet overlay(DataSet base, DataSet groups) {
        if (groups.elements().isEmpty()) {
            return base;
        }
        DataSet.Builder merged = base.toBuilder();
        for (Element group : groups.elements()) {
            // Private groups reuse standard attributes with other meanings, and references describe other images.
            if (!Tag.isPrivate(group.tag()) && group.tag() != Tag.REFERENCED_IMAGE_SEQUENCE) {
                groups.item(group.tag()).elements().forEach(merged::add);
            }
        }
        return merged.build();
    }
}
