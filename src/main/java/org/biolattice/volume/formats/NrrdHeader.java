package org.biolattice.volume.formats;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.biolattice.checks.Refusal;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.nifti.NiftiType;

/** Reads the header of a NRRD file, attached or not. One axis besides the three of space is the list of volumes. */
final class NrrdHeader {
    private static final Pattern DIRECTION = Pattern.compile("none|\\([^)]*\\)");

    private NrrdHeader() {}

    static RawLayout read(Path file) throws IOException {
        var header = TextHeader.read("NRRD", file, ":", String::isEmpty);
        double[] sizes = header.numbers("sizes");
        List<String> directions = DIRECTION
                .matcher(header.text("spacedirections"))
                .results()
                .map(MatchResult::group)
                .toList();
        // ITK writes a joined series with time as a fourth axis of space. That space has no name, and is ITK's own LPS.
        boolean joined = header.text("spacedimension").equals("4") && directions.size() == 4;
        int list = joined ? 3 : directions.indexOf("none");
        if (sizes.length != (list < 0 ? 3 : 4)
                || (list > 0 && list != 3)
                || (!directions.isEmpty() && directions.size() != sizes.length)) {
            throw header.fault("three axes of space are needed, with at most one of volumes before or after them");
        }
        if (header.text("kinds").matches("(?i).*(color|complex).*")
                || !header.text("lineskip").matches("0?")) {
            throw header.fault("colour, complex values and skipped lines are not read");
        }
        int first = list == 0 ? 1 : 0;
        double volumes = list < 0 ? 1 : sizes[list];
        Optional<Vector3> signs = signsOf(joined ? "lps" : header.text("space")).filter(known -> !directions.isEmpty());
        List<Vector3> steps = new ArrayList<>();
        for (int axis = 0; axis < 3; axis++) {
            steps.add(
                    directions.isEmpty()
                            ? Plane.AXIAL.axis(axis)
                            : vector(header, directions.get(first + axis), signs));
        }
        Vector3 origin =
                header.text("spaceorigin").isEmpty() ? Vector3.ZERO : vector(header, header.text("spaceorigin"), signs);
        NiftiType type = typeOf(header);
        String detached = header.text("datafile");
        double[] skip = header.numbers("byteskip");
        RawLayout.Packing packing = packingOf(header);
        if (skip.length > 0 && skip[0] != 0 && packing != RawLayout.Packing.NONE) {
            throw header.fault("bytes cannot be skipped in compressed voxels");
        }
        long skipped = skip.length == 0 ? 0 : (long) skip[0];
        return new RawLayout(
                header.grid(Arrays.copyOfRange(sizes, first, first + 3), volumes, type, origin, steps::get),
                (int) volumes,
                list == 0,
                type,
                header.text("endian").equals("big") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                detached.isEmpty() ? file : header.dataFile(detached),
                skipped < 0 ? -1 : skipped + (detached.isEmpty() ? header.end() : 0),
                packing,
                list < 0 ? 0 : secondsPerVolume(header, list),
                signs.isPresent());
    }

    /** What Slicer calls each segment, by its layer and its value. */
    static Map<List<Integer>, String> segmentNames(Path file) throws IOException {
        var header = TextHeader.read("NRRD", file, ":", String::isEmpty);
        Map<List<Integer>, String> names = new HashMap<>();
        for (int i = 0; !header.text("segment" + i + "_name").isEmpty(); i++) {
            double[] layer = header.numbers("segment" + i + "_layer");
            double[] value = header.numbers("segment" + i + "_labelvalue");
            names.put(
                    List.of(layer.length == 0 ? i : (int) layer[0], value.length == 0 ? 1 : (int) value[0]),
                    header.text("segment" + i + "_name"));
        }
        return names;
    }

    /** What turns the named space into LPS. */
    private static Optional<Vector3> signsOf(String space) {
        return Optional.ofNullable(
                switch (space.toLowerCase(Locale.ROOT)) {
                    case "left-posterior-superior", "lps" -> new Vector3(1, 1, 1);
                    case "right-anterior-superior", "ras" -> new Vector3(-1, -1, 1);
                    case "left-anterior-superior", "las" -> new Vector3(1, -1, 1);
                    default -> null;
                });
    }

    private static Vector3 vector(TextHeader header, String text, Optional<Vector3> signs) throws Refusal {
        double[] values = header.parse(text, "of directions or origin");
        if (values.length != (header.text("spacedimension").equals("4") ? 4 : 3)) {
            throw header.fault("its space does not have three dimensions");
        }
        return Vector3.of(
                axis -> values[axis] * signs.map(known -> known.get(axis)).orElse(1.0));
    }

    /** Slicer labels the frames of a sequence. Without a unit of time, the labels may be mere counts. */
    private static double secondsPerVolume(TextHeader header, int axis) throws Refusal {
        String unit = header.text("axis" + axis + "indexunit");
        double seconds = unit.equals("s") ? 1 : unit.equals("ms") ? 1e-3 : 0;
        double[] labels = seconds == 0 ? new double[0] : header.numbers("axis" + axis + "indexvalues");
        return labels.length < 2 ? 0 : seconds * Math.max(0, labels[labels.length - 1] - labels[labels.length - 2]);
    }

    private static RawLayout.Packing packingOf(TextHeader header) throws Refusal {
        return switch (header.text("encoding")) {
            case "raw" -> RawLayout.Packing.NONE;
            case "gzip", "gz" -> RawLayout.Packing.GZIP;
            default -> throw header.fault("its encoding must be raw or gzip");
        };
    }

    private static NiftiType typeOf(TextHeader header) throws Refusal {
        return switch (header.text("type")
                .replaceFirst("_t$", "")
                .replaceFirst("(?<=short|long) int$", "")
                .replaceFirst("^signed ", "")) {
            case "char", "int8" -> NiftiType.INT8;
            case "uchar", "unsigned char", "uint8" -> NiftiType.UINT8;
            case "short", "int16" -> NiftiType.INT16;
            case "ushort", "unsigned short", "uint16" -> NiftiType.UINT16;
            case "int", "int32" -> NiftiType.INT32;
            case "uint", "unsigned int", "uint32" -> NiftiType.UINT32;
            case "longlong", "long long", "int64" -> NiftiType.INT64;
            case "ulonglong", "unsigned long long", "uint64" -> NiftiType.UINT64;
            case "float" -> NiftiType.FLOAT32;
            case "double" -> NiftiType.FLOAT64;
            default -> throw header.fault("its type is no kind of number");
        };
    }
}
