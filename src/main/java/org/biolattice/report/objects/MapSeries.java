package org.biolattice.report.objects;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.report.maps.VoxelMaps;
import org.biolattice.report.pictures.CourseColours;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.SliceEncoder;

/** Maps as DICOM series with one image for each of the source's, in its frame of reference, so that viewers scroll them together. */
public final class MapSeries {
    /** Takes each image as it is made, since a series is too large to hold. */
    public interface Sink {
        void take(String name, DataSet image) throws IOException;
    }

    private static final int[] ACQUISITION = {
        Tag.SCANNING_SEQUENCE,
        Tag.SEQUENCE_VARIANT,
        Tag.SCAN_OPTIONS,
        Tag.MR_ACQUISITION_TYPE,
        Tag.REPETITION_TIME,
        Tag.ECHO_TIME,
        Tag.ECHO_TRAIN_LENGTH,
        Tag.PATIENT_POSITION
    };

    private final ResultHeader header;
    private final int runIndex;
    private final VoxelMaps maps;
    private final List<Frame> sources;

    public MapSeries(ResultHeader header, int runIndex) {
        this.header = header;
        this.runIndex = runIndex;
        maps = new VoxelMaps(
                header.analysis().runs().get(runIndex),
                header.analysis().settings().kineticRules());
        sources = References.framesOf(maps.searched().run());
    }

    /** A run without a late phase has no kinetic map. */
    public void write(Set<ResultKind> kinds, Sink sink) throws IOException {
        if (kinds.contains(ResultKind.SUBTRACTION)) {
            writeSubtraction(sink);
        }
        if (kinds.contains(ResultKind.KINETICS) && maps.hasLatePhase()) {
            writeKinetics(sink);
        }
    }

    private void writeSubtraction(Sink sink) throws IOException {
        double white = whiteOf(maps.subtraction());
        // Whole numbers are stored as they are, so the series shares one scale unless the signal is very small or
        // large.
        boolean rounds = white > 50;
        Grid grid = maps.subtraction().grid();
        for (int z = 0; z < grid.nz(); z++) {
            Volume slice = maps.subtraction().read(grid.all().slices(z, z + 1));
            DataSet source = sources.get(z).attributes();
            DataSet.Builder image = new SliceEncoder(
                            rounds ? Volume.of(slice.grid(), i -> Math.rint(slice.at(i))) : slice)
                    .addSlice(
                            start(
                                    ResultKind.SUBTRACTION,
                                    z,
                                    "The first enhanced phase minus pre-contrast, both aligned"),
                            0)
                    .text(Tag.IMAGE_TYPE, "DERIVED", "SECONDARY", "SUBTRACTION")
                    .empty(ACQUISITION)
                    .text(Tag.SCANNING_SEQUENCE, "RM")
                    .text(Tag.SEQUENCE_VARIANT, "NONE")
                    .numbers(Tag.WINDOW_CENTER, Decimals.round(white / 2, 3))
                    .numbers(Tag.WINDOW_WIDTH, Decimals.round(Math.max(1, white), 3));
            IntStream.of(Tag.REPETITION_TIME, Tag.ECHO_TIME, Tag.PATIENT_POSITION, Tag.MR_ACQUISITION_TYPE)
                    .forEach(tag -> image.copy(source, tag));
            sink.take(nameOf(ResultKind.SUBTRACTION, z), placed(image, z));
        }
    }

    private void writeKinetics(Sink sink) throws IOException {
        double white = whiteOf(maps.phase(1));
        Grid grid = maps.phase(1).grid();
        Map<Integer, Kinetics.Course> courses = Arrays.stream(Kinetics.Course.values())
                .collect(Collectors.toMap(VoxelMaps::classNumber, course -> course));
        for (int z = 0; z < grid.nz(); z++) {
            Volume post = maps.phase(1).read(grid.all().slices(z, z + 1));
            Volume classes = maps.curveClass().read(grid.all().slices(z, z + 1));
            byte[] rgb = new byte[3 * post.voxels().length];
            for (int i = 0; i < post.voxels().length; i++) {
                int colour = CourseColours.over(post.at(i), white, courses.get((int) classes.at(i)));
                rgb[3 * i] = (byte) (colour >> 16);
                rgb[3 * i + 1] = (byte) (colour >> 8);
                rgb[3 * i + 2] = (byte) colour;
            }
            DataSet.Builder image = start(
                    ResultKind.KINETICS,
                    z,
                    "Blue is persistent, yellow plateau and red washout, on the first post-contrast phase");
            sink.take(
                    nameOf(ResultKind.KINETICS, z),
                    placed(SecondaryCapture.withPixels(image, grid.nx(), grid.ny(), rgb), z));
        }
    }

    private DataSet.Builder start(ResultKind kind, int z, String derivation) {
        Frame source = sources.get(z);
        int number = source.isOfMultiFrameObject() ? z + 1 : source.attributes().integer(Tag.INSTANCE_NUMBER, z + 1);
        return header.start(kind, runIndex, number)
                .text(Tag.SOP_INSTANCE_UID, header.uid(nameOf(kind, z)))
                .text(Tag.DERIVATION_DESCRIPTION, derivation)
                .text(Tag.IMAGE_COMMENTS, header.notice())
                .item(Tag.SOURCE_IMAGE_SEQUENCE, References.to(source))
                .empty(Tag.LATERALITY, Tag.POSITION_REFERENCE_INDICATOR);
    }

    private DataSet placed(DataSet.Builder image, int z) {
        DataSet source = sources.get(z).attributes();
        return image.copy(
                        source,
                        Tag.IMAGE_POSITION_PATIENT,
                        Tag.IMAGE_ORIENTATION_PATIENT,
                        Tag.PIXEL_SPACING,
                        Tag.SLICE_THICKNESS)
                .text(Tag.FRAME_OF_REFERENCE_UID, header.frameOfReference(source))
                .build();
    }

    /** From a few slices, within the breasts. */
    private double whiteOf(VolumeSource map) throws IOException {
        DoubleStream values = DoubleStream.empty();
        for (int part = 1; part < 6; part++) {
            int z = part * map.grid().nz() / 6;
            Volume slice = map.read(map.grid().all().slices(z, z + 1));
            values = DoubleStream.concat(
                    values,
                    maps.searched().region().onto(slice.grid()).indices().mapToDouble(slice::at));
        }
        return Math.max(Float.MIN_NORMAL, 1.3 * Sample.of(values).percentile(99.8));
    }

    private String nameOf(ResultKind kind, int z) {
        return String.format(Locale.ROOT, "%s-%d-%04d", kind.label(), runIndex + 1, z + 1);
    }
}
