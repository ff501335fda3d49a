package org.biolattice.volume.formats;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.biolattice.checks.Refusal;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.nifti.NiftiType;

/** Reads the header of a MetaImage file, whose space is LPS. Its volumes are a fourth dimension, or channels. */
final class MetaImageHeader {
    private MetaImageHeader() {}

    static RawLayout read(Path file) throws IOException {
        var header = TextHeader.read("MetaImage", file, "=", line -> line.startsWith("ElementDataFile"));
        double[] sizes = header.numbers("dimsize");
        int dimensions = sizes.length;
        double channels = firstOr(header.numbers("elementnumberofchannels"), 1);
        if (dimensions < 3 || dimensions > 4 || (dimensions == 4 && channels != 1)) {
            throw header.fault("three dimensions are needed, with at most one more or several channels");
        }
        if (header.text("binarydata").equalsIgnoreCase("false")) {
            throw header.fault("voxels that are written as text are not read");
        }
        double[] spacing = header.numbers("elementspacing", "elementsize");
        double[] origin = header.numbers("offset", "position", "origin");
        double[] matrix = header.numbers("transformmatrix", "rotation", "orientation");
        if (Stream.of(spacing, origin).anyMatch(given -> given.length != 0 && given.length != dimensions)
                || (matrix.length != 0 && matrix.length != dimensions * dimensions)) {
            throw header.fault("its spacing, offset or matrix does not fit its dimensions");
        }
        double volumes = dimensions == 4 ? sizes[3] : channels;
        NiftiType type = typeOf(header);
        String data = header.text("elementdatafile");
        boolean local = data.equalsIgnoreCase("local");
        return new RawLayout(
                header.grid(
                        Arrays.copyOf(sizes, 3),
                        volumes,
                        type,
                        origin.length == 0 ? Vector3.ZERO : Vector3.of(origin, 0),
                        axis -> (matrix.length == 0 ? Plane.AXIAL.axis(axis) : Vector3.of(matrix, axis * dimensions))
                                .times(spacing.length == 0 ? 1 : spacing[axis])),
                (int) volumes,
                channels > 1,
                type,
                header.text("binarydatabyteordermsb", "elementbyteordermsb").equalsIgnoreCase("true")
                        ? ByteOrder.BIG_ENDIAN
                        : ByteOrder.LITTLE_ENDIAN,
                local ? file : header.dataFile(data),
                local ? header.end() : (long) firstOr(header.numbers("headersize"), 0),
                header.text("compresseddata").equalsIgnoreCase("true")
                        ? RawLayout.Packing.ZLIB
                        : RawLayout.Packing.NONE,
                dimensions == 4 && spacing.length == 4 ? Math.max(0, spacing[3]) : 0,
                matrix.length > 0);
    }

    private static double firstOr(double[] numbers, double fallback) {
        return numbers.length == 0 ? fallback : numbers[0];
    }

    private static NiftiType typeOf(TextHeader header) throws Refusal {
        return switch (header.text("elementtype").replaceFirst("_ARRAY$", "")) {
            case "MET_CHAR" -> NiftiType.INT8;
            case "MET_UCHAR" -> NiftiType.UINT8;
            case "MET_SHORT" -> NiftiType.INT16;
            case "MET_USHORT" -> NiftiType.UINT16;
            case "MET_INT", "MET_LONG" -> NiftiType.INT32;
            case "MET_UINT", "MET_ULONG" -> NiftiType.UINT32;
            case "MET_LONG_LONG" -> NiftiType.INT64;
            case "MET_ULONG_LONG" -> NiftiType.UINT64;
            case "MET_FLOAT" -> NiftiType.FLOAT32;
            case "MET_DOUBLE" -> NiftiType.FLOAT64;
            default -> throw header.fault("its element type is no kind of number");
        };
    }
}
