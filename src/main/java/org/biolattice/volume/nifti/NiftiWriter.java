package org.biolattice.volume.nifti;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetWriter;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.jspecify.annotations.Nullable;

/**
 * Writes single-file NIfTI-1, with both qform and sform.
 *
 * @param bottomUp whether to reverse the rows, as dcm2niix does for DICOM; what came from NIfTI keeps its layout
 * @param secondsPerVolume 0 if unknown
 * @param dicom goes into a DICOM extension, patient and all
 */
public record NiftiWriter(
        NiftiType type,
        boolean bottomUp,
        double secondsPerVolume,
        @Nullable DataSet dicom) {
    private static final int SCANNER_SPACE = 1;
    private static final int MILLIMETRES_AND_SECONDS = 2 | 8;

    /** The volumes must share a grid. They are read a few slices at a time. */
    public void write(List<? extends VolumeSource> volumes, OutputStream stream, boolean gzip) throws IOException {
        Grid grid = volumes.get(0).grid();
        if (IntStream.of(grid.nx(), grid.ny(), grid.nz(), volumes.size()).anyMatch(size -> size > Short.MAX_VALUE)) {
            throw new Refusal(CheckKind.TOO_LARGE, "NIfTI-1 holds at most 32767 along each dimension");
        }
        try (OutputStream out = gzip ? fastGzip(stream) : stream) {
            byte[] extension = extension();
            Grid stored = grid.turnedToward(axis -> grid.step(axis).times(bottomUp && axis == 1 ? -1 : 1));
            out.write(header(stored, volumes.size(), extension.length));
            out.write(extension);
            for (VolumeSource volume : volumes) {
                volume.forEachSlab(slab -> out.write(bytes(slab)));
            }
        }
    }

    private byte[] bytes(Volume slab) {
        Grid grid = slab.grid();
        ByteBuffer bytes = ByteBuffer.allocate(grid.voxelCount() * type.bytes).order(ByteOrder.LITTLE_ENDIAN);
        float[] zeros = new float[grid.nx()];
        for (int z = 0; z < grid.nz(); z++) {
            for (int row = 0; row < grid.ny(); row++) {
                int y = bottomUp ? grid.ny() - 1 - row : row;
                int first = grid.index(0, y, z);
                // Most of a mask is empty, and the buffer is zero already.
                if (Arrays.equals(slab.voxels(), first, first + zeros.length, zeros, 0, zeros.length)) {
                    bytes.position(bytes.position() + zeros.length * type.bytes);
                    continue;
                }
                for (int x = 0; x < grid.nx(); x++) {
                    type.write(bytes, slab.at(x, y, z));
                }
            }
        }
        return bytes.array();
    }

    private byte[] header(Grid grid, int volumes, int extensionBytes) {
        ByteBuffer bytes = ByteBuffer.allocate(NiftiFields.VERSION_1_BYTES + 4)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(NiftiFields.VERSION_1_BYTES);
        bytes.position(40);
        IntStream.of(volumes > 1 ? 4 : 3, grid.nx(), grid.ny(), grid.nz(), volumes, 1, 1, 1)
                .forEach(size -> bytes.putShort((short) size));
        bytes.putShort(70, (short) type.code).putShort(72, (short) (8 * type.bytes));
        List<Vector3> columns = Stream.of(grid.stepX(), grid.stepY(), grid.stepZ(), grid.origin())
                .map(NiftiSpace::otherConvention)
                .toList();
        double handedness = Math.signum(columns.get(0).cross(columns.get(1)).dot(columns.get(2)));
        putFloats(bytes.position(76), handedness, grid.spacingMm(0), grid.spacingMm(1), grid.spacingMm(2));
        putFloats(bytes, secondsPerVolume, 0, 0, 0, bytes.capacity() + extensionBytes, 1, 0);
        bytes.put(123, (byte) MILLIMETRES_AND_SECONDS)
                .putShort(252, (short) SCANNER_SPACE)
                .putShort(254, (short) SCANNER_SPACE);
        putFloats(
                bytes.position(256), quaternion(columns.get(0), columns.get(1)).toArray());
        putFloats(bytes, columns.get(3).toArray());
        IntStream.range(0, 3)
                .forEach(row -> putFloats(
                        bytes,
                        columns.stream().mapToDouble(column -> column.get(row)).toArray()));
        return bytes.put(344, "n+1".getBytes(US_ASCII))
                .put(348, (byte) (extensionBytes > 0 ? 1 : 0))
                .array();
    }

    /** The b, c and d of the rotation that takes x and y to these directions, found from its largest component. */
    private static Vector3 quaternion(Vector3 first, Vector3 second) {
        Vector3 x = first.unit();
        Vector3 z = x.cross(second).unit();
        Vector3 y = z.cross(x);
        double[][] multiples = {
            {1 + x.x() + y.y() + z.z(), y.z() - z.y(), z.x() - x.z(), x.y() - y.x()},
            {y.z() - z.y(), 1 + x.x() - y.y() - z.z(), x.y() + y.x(), z.x() + x.z()},
            {z.x() - x.z(), x.y() + y.x(), 1 - x.x() + y.y() - z.z(), y.z() + z.y()},
            {x.y() - y.x(), z.x() + x.z(), y.z() + z.y(), 1 - x.x() - y.y() + z.z()}
        };
        int largest = IntStream.range(0, 4)
                .boxed()
                .max(Comparator.comparingDouble(i -> multiples[i][i]))
                .orElseThrow();
        double[] best = multiples[largest];
        return Vector3.of(best, 1).times((best[0] < 0 ? -1 : 1) / (2 * Math.sqrt(best[largest])));
    }

    private byte[] extension() throws IOException {
        if (dicom == null) {
            return new byte[0];
        }
        var content = new ByteArrayOutputStream();
        DataSetWriter.write(dicom, TransferSyntax.EXPLICIT_LITTLE_ENDIAN, content);
        int size = (content.size() + 8 + 15) / 16 * 16;
        return ByteBuffer.allocate(size)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(size)
                .putInt(NiftiHeader.DICOM_EXTENSION)
                .put(content.toByteArray())
                .array();
    }

    private static void putFloats(ByteBuffer bytes, double... values) {
        Arrays.stream(values).forEach(value -> bytes.putFloat((float) value));
    }

    /** On noisy images, harder compression takes several times as long and saves a few percent. */
    private static OutputStream fastGzip(OutputStream out) throws IOException {
        return new GZIPOutputStream(out, 1 << 16) {
            {
                def.setLevel(Deflater.BEST_SPEED);
            }
        };
    }
}
