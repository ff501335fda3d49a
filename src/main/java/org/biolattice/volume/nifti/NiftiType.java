package org.biolattice.volume.nifti;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.Limits;

/** The real-valued NIfTI data types, by their codes. */
public enum NiftiType {
    UINT8(2, 1),
    INT16(4, 2),
    INT32(8, 4),
    FLOAT32(16, 4),
    FLOAT64(64, 8),
    INT8(256, 1),
    UINT16(512, 2),
    UINT32(768, 4),
    INT64(1024, 8),
    UINT64(1280, 8);

    final int code;
    final int bytes;

    NiftiType(int code, int bytes) {
        this.code = code;
        this.bytes = bytes;
    }

    static NiftiType of(int code) throws Refusal {
        String kind = code == 128 || code == 2304
                ? "colour (RGB)"
                : code == 32 || code == 1792 || code == 2048 ? "complex" : "unknown";
        return Arrays.stream(values())
                .filter(type -> type.code == code)
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        CheckKind.NIFTI_DATA_TYPE,
                        "NIfTI data type %d is %s, and only real numbers can be read".formatted(code, kind)));
    }

    public int bytes() {
        return bytes;
    }

    /** Of an image of this type, in any format. */
    public void requireWithinLimits(double columns, double rows, double slices, double volumes) throws Refusal {
        double voxels = columns * rows * slices;
        if (columns * rows > Limits.FRAME_PIXELS
                || voxels > Integer.MAX_VALUE / 2.0
                || volumes > Limits.FRAMES
                || voxels * volumes * bytes > (double) Limits.OBJECT_BYTES) {
            throw new Refusal(
                    CheckKind.TOO_LARGE,
                    "the image is past the limits of %d pixels a slice, 2^30 voxels a volume, %d volumes and %d GiB"
                            .formatted(Limits.FRAME_PIXELS, Limits.FRAMES, Limits.OBJECT_BYTES >> 30));
        }
    }

    public double read(ByteBuffer buffer) {
        return switch (this) {
            case UINT8 -> Byte.toUnsignedInt(buffer.get());
            case INT8 -> buffer.get();
            case INT16 -> buffer.getShort();
            case UINT16 -> Short.toUnsignedInt(buffer.getShort());
            case INT32 -> buffer.getInt();
            case UINT32 -> (double) Integer.toUnsignedLong(buffer.getInt());
            case INT64 -> (double) buffer.getLong();
            case UINT64 -> {
                long value = buffer.getLong();
                yield value >= 0 ? (double) value : (double) value + 0x1p64;
            }
            case FLOAT32 -> buffer.getFloat();
            case FLOAT64 -> buffer.getDouble();
        };
    }

    /** The value must fit the type. */
    public void write(ByteBuffer buffer, float value) {
        switch (this) {
            case UINT8, INT8 -> buffer.put((byte) Math.round(value));
            case INT16, UINT16 -> buffer.putShort((short) Math.round(value));
            case INT32, UINT32 -> buffer.putInt((int) Math.round((double) value));
            case INT64, UINT64 -> buffer.putLong(Math.round((double) value));
            case FLOAT32 -> buffer.putFloat(value);
            case FLOAT64 -> buffer.putDouble(value);
        }
    }
}
