package org.biolattice.volume.nifti;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.volume.Vector3;

/** A header's fields as they are stored, in either version and byte order. Nothing is checked or repaired here. */
record NiftiFields(ByteBuffer bytes, int version) {
    static final int VERSION_1_BYTES = 348;
    static final int VERSION_2_BYTES = 540;

    /** Goes by the magic, since the stated header size is one of the things that writers get wrong. */
    static Optional<NiftiFields> recognise(byte[] start) {
        String text = new String(start, ISO_8859_1);
        int version = start.length >= VERSION_2_BYTES && (text.startsWith("n+2", 4) || text.startsWith("ni2", 4))
                ? 2
                : start.length >= VERSION_1_BYTES && (text.startsWith("n+1", 344) || text.startsWith("ni1", 344))
                        ? 1
                        : 0;
        if (version == 0) {
            return Optional.empty();
        }
        var fields = new NiftiFields(ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN), version);
        boolean swapped = fields.dim(0) < 1 || fields.dim(0) > 7;
        return Optional.of(swapped ? new NiftiFields(ByteBuffer.wrap(start), version) : fields);
    }

    /** Analyze 7.5 has NIfTI-1's size, but no magic and no orientation. */
    static boolean isAnalyze(byte[] start) {
        return start.length >= VERSION_1_BYTES
                && Stream.of(ByteOrder.BIG_ENDIAN, ByteOrder.LITTLE_ENDIAN)
                        .anyMatch(order -> ByteBuffer.wrap(start).order(order).getInt(0) == VERSION_1_BYTES);
    }

    int headerBytes() {
        return version == 1 ? VERSION_1_BYTES : VERSION_2_BYTES;
    }

    int statedHeaderBytes() {
        return bytes.getInt(0);
    }

    boolean isSingleFile() {
        return bytes.get(version == 1 ? 345 : 5) == '+';
    }

    long dim(int index) {
        return version == 1 ? bytes.getShort(40 + 2 * index) : bytes.getLong(16 + 8 * index);
    }

    int dataType() {
        return bytes.getShort(version == 1 ? 70 : 12);
    }

    int bitsPerVoxel() {
        return bytes.getShort(version == 1 ? 72 : 14);
    }

    double pixdim(int index) {
        return real(76, 104, index);
    }

    double voxelOffset() {
        return version == 1 ? bytes.getFloat(108) : (double) bytes.getLong(168);
    }

    double slope() {
        return real(112, 176, 0);
    }

    double intercept() {
        return real(112, 176, 1);
    }

    int units() {
        return version == 1 ? bytes.get(123) : bytes.getInt(500);
    }

    int qformCode() {
        return version == 1 ? bytes.getShort(252) : bytes.getInt(344);
    }

    int sformCode() {
        return version == 1 ? bytes.getShort(254) : bytes.getInt(348);
    }

    /** The quaternion's b, c and d. */
    Vector3 quaternion() {
        return Vector3.of(axis -> real(256, 352, axis));
    }

    Vector3 qformOffset() {
        return Vector3.of(axis -> real(256, 352, 3 + axis));
    }

    Vector3 sformColumn(int column) {
        return Vector3.of(row -> real(280, 400, 4 * row + column));
    }

    private double real(int version1Offset, int version2Offset, int index) {
        return version == 1 ? bytes.getFloat(version1Offset + 4 * index) : bytes.getDouble(version2Offset + 8 * index);
    }
}
