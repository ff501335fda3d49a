package org.biolattice.volume.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Label;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.nifti.NiftiType;

/** The segments of a DICOM Segmentation from any tool: binary, fractional or a label map. */
public final class Segments {
    public static final int MOST = 20;

    private static final String LABEL_MAP = "1.2.840.10008.5.1.4.1.1.66.7";
    private static final int MAXIMUM_FRACTIONAL_VALUE = 0x0062_000E;

    /** The category of a morphologically abnormal structure, in SNOMED CT and in its older form. */
    private static final Set<String> ABNORMAL = Set.of("49755003", "M-01000");

    /** Places a frame that does not say where it lies. */
    public interface Placement {
        Grid of(Frame frame) throws IOException;
    }

    private Segments() {}

    public static boolean isSegmentation(DataSet header) {
        return Set.of(SopClass.SEGMENTATION, LABEL_MAP).contains(header.text(Tag.SOP_CLASS_UID));
    }

    /** By number, each as its slices. A fractional voxel counts from a half. */
    public static SortedMap<Integer, List<Mask>> read(DicomFile file, Placement placement) throws IOException {
        String type = file.header().text(Tag.SEGMENTATION_TYPE);
        boolean labelMap = file.sopClassUid().equals(LABEL_MAP) || type.equals("LABELMAP");
        boolean inverted = isAnalysisMask(file.header());
        double least = type.equals("FRACTIONAL") ? file.header().number(MAXIMUM_FRACTIONAL_VALUE, 255) / 2 : 0;
        SortedMap<Integer, List<Mask>> segments = new TreeMap<>();
        try (var reader = new FrameReader(file)) {
            for (Frame frame : Frame.of(file)) {
                double[] stored = reader.read(frame.index());
                double[] pixels = inverted
                        ? Arrays.stream(stored)
                                .map(value -> value == 0 ? least + 1 : 0)
                                .toArray()
                        : stored;
                for (int label : Arrays.stream(pixels)
                        .filter(value -> value > least)
                        .mapToInt(value -> labelMap ? (int) value : 1)
                        .distinct()
                        .limit(MOST + 1)
                        .toArray()) {
                    Grid grid = frame.hasGeometry() ? frame.grid() : placement.of(frame);
                    if (grid.voxelCount() != pixels.length) {
                        throw new Refusal(CheckKind.NOT_A_MASK, "its frames are not the size of the images");
                    }
                    int segment = labelMap ? label : frame.attributes().integer(Tag.REFERENCED_SEGMENT_NUMBER, 1);
                    segments.computeIfAbsent(segment, key -> new ArrayList<>())
                            .add(Mask.of(grid, i -> labelMap ? pixels[i] == label : pixels[i] > least)
                                    .trimmed(0));
                }
            }
        }
        if (segments.isEmpty() || segments.size() > MOST) {
            throw new Refusal(
                    CheckKind.NOT_A_MASK, "a segmentation needs 1 to " + MOST + " segments that are not empty");
        }
        return segments;
    }

    /** Each segment whole, with its name and codes. */
    public static List<Label> labels(DicomFile file) throws IOException {
        List<Label> labels = new ArrayList<>();
        stacked(file).forEach((number, mask) -> {
            DataSet segment = file.header().items(Tag.SEGMENT_SEQUENCE).stream()
                    .filter(item -> item.integer(Tag.SEGMENT_NUMBER, 0) == number)
                    .findFirst()
                    .orElse(DataSet.EMPTY);
            DataSet category = segment.item(Tag.SEGMENTED_PROPERTY_CATEGORY_CODE_SEQUENCE);
            String meaning = ABNORMAL.contains(category.text(Tag.CODE_VALUE))
                    ? "lesion"
                    : category.text(Tag.CODE_MEANING) + " "
                            + segment.item(Tag.SEGMENTED_PROPERTY_TYPE_CODE_SEQUENCE)
                                    .text(Tag.CODE_MEANING);
            labels.add(
                    isAnalysisMask(file.header())
                            ? Label.unnamed(number, mask)
                            : new Label(number, segment.text(Tag.SEGMENT_LABEL), meaning, () -> mask));
        });
        return labels;
    }

    /** I-SPY's holds the reasons for leaving each voxel out, so its zeros are the tumour. */
    private static boolean isAnalysisMask(DataSet header) {
        return Stream.of(
                        header.text(Tag.SERIES_DESCRIPTION),
                        header.item(Tag.SEGMENT_SEQUENCE).text(Tag.SEGMENT_LABEL))
                .anyMatch(text -> text.toUpperCase(Locale.ROOT).contains("ANALYSIS MASK"));
    }

    /** Each segment whole, on one grid that holds all the frames. Slices without a frame are empty. */
    public static SortedMap<Integer, Mask> stacked(DicomFile file) throws IOException {
        List<Frame> frames = Frame.of(file);
        SortedMap<Integer, List<Mask>> slices = read(file, frame -> {
            throw unplaced();
        });
        if (!frames.stream().allMatch(Frame::hasGeometry)) {
            throw unplaced();
        }
        Grid grid = gridOf(frames);
        SortedMap<Integer, Mask> whole = new TreeMap<>();
        slices.forEach((number, own) -> whole.put(
                number,
                Mask.union(grid, own.stream().map(slice -> thinned(slice, grid)).toList())));
        return whole;
    }

    /** A frame may claim to be thicker than the slices are far apart. */
    private static Mask thinned(Mask slice, Grid grid) {
        Grid own = slice.grid();
        return Mask.of(
                new Grid(own.nx(), own.ny(), 1, own.origin(), own.stepX(), own.stepY(), grid.stepZ()), slice::has);
    }

    private static Grid gridOf(List<Frame> frames) throws Refusal {
        List<Grid> places = VolumeSplitter.byPosition(frames).stream()
                .map(position -> position.get(0).grid())
                .toList();
        Grid first = places.get(0);
        double stepMm = IntStream.range(1, places.size())
                .mapToDouble(
                        i -> places.get(i).origin().distanceTo(places.get(i - 1).origin()))
                .min()
                .orElse(first.spacingMm(2));
        // Tools leave out empty frames, so even the nearest two may be several slices apart.
        double sliceMm = stepMm / Math.max(1, Math.round(stepMm / first.spacingMm(2)));
        double lengthMm = places.get(places.size() - 1).origin().distanceTo(first.origin());
        long steps = Math.round(lengthMm / sliceMm);
        NiftiType.UINT8.requireWithinLimits(first.nx(), first.ny(), steps + 1.0, 1);
        Vector3 step = first.stepZ().unit().times(steps == 0 ? sliceMm : lengthMm / steps);
        return new Grid(first.nx(), first.ny(), (int) steps + 1, first.origin(), first.stepX(), first.stepY(), step);
    }

    private static Refusal unplaced() {
        return new Refusal(CheckKind.NO_GEOMETRY, "the segmentation's frames do not say where they lie");
    }
}
