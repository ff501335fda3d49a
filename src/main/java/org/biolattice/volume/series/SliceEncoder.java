package org.biolattice.volume.series;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;

/** Turns the slices of a volume into single-frame DICOM images. */
public final class SliceEncoder {
    private static final int LEVELS = 0xFFFF;

    private final Volume volume;
    private final boolean signed;
    private final double slope;
    private final double intercept;
    private final double lowest;
    private final double highest;

    /** Whole numbers that fit 16 bits are stored as they are; anything else is spread over 16 bits by a rescale. */
    public SliceEncoder(Volume volume) {
        this.volume = volume;
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        boolean whole = true;
        for (float voxel : volume.voxels()) {
            double value = finite(voxel);
            low = Math.min(low, value);
            high = Math.max(high, value);
            whole &= value == Math.rint(value);
        }
        lowest = low;
        highest = high;
        signed = whole && low < 0 && low >= Short.MIN_VALUE && high <= Short.MAX_VALUE;
        intercept = signed || (whole && low >= 0 && high <= LEVELS) ? 0 : low;
        slope = (whole && high - low <= LEVELS) || high == low ? 1 : (high - low) / LEVELS;
    }

    /** The most by which a stored value can differ from the volume's. */
    public double roundingError() {
        return slope == 1 ? 0 : slope / 2;
    }

    /** Adds the Image Plane and Image Pixel modules, and a rescale where one is needed. */
    public DataSet.Builder addSlice(DataSet.Builder image, int z) {
        Grid grid = volume.grid();
        ByteBuffer pixels = ByteBuffer.allocate(2 * grid.stride(2)).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = z * grid.stride(2); pixels.hasRemaining(); i++) {
            pixels.putShort((short) Math.round((finite(volume.at(i)) - intercept) / slope));
        }
        if (slope != 1 || intercept != 0) {
            image.numbers(Tag.RESCALE_INTERCEPT, intercept)
                    .numbers(Tag.RESCALE_SLOPE, slope)
                    .text(Tag.RESCALE_TYPE, "US");
        }
        return image.numbers(Tag.IMAGE_POSITION_PATIENT, grid.position(0, 0, z).toArray())
                .numbers(Tag.IMAGE_ORIENTATION_PATIENT, orientation(grid))
                .numbers(Tag.PIXEL_SPACING, grid.spacingMm(1), grid.spacingMm(0))
                .numbers(Tag.SLICE_THICKNESS, grid.spacingMm(2))
                .numbers(Tag.SAMPLES_PER_PIXEL, 1)
                .text(Tag.PHOTOMETRIC_INTERPRETATION, "MONOCHROME2")
                .numbers(Tag.ROWS, grid.ny())
                .numbers(Tag.COLUMNS, grid.nx())
                .numbers(Tag.BITS_ALLOCATED, 16)
                .numbers(Tag.BITS_STORED, 16)
                .numbers(Tag.HIGH_BIT, 15)
                .numbers(Tag.PIXEL_REPRESENTATION, signed ? 1 : 0)
                .numbers(Tag.WINDOW_CENTER, (lowest + highest) / 2)
                .numbers(Tag.WINDOW_WIDTH, Math.max(1, highest - lowest))
                .bytes(Tag.PIXEL_DATA, Vr.OW, pixels.array());
    }

    /** The six values of Image Orientation (Patient). */
    public static double[] orientation(Grid grid) {
        return Stream.of(grid.stepX(), grid.stepY())
                .flatMapToDouble(step -> Arrays.stream(step.unit().toArray()))
                .toArray();
    }

    /** DICOM's integers cannot hold NaN or infinity. */
    private static double finite(float voxel) {
        return Float.isFinite(voxel) ? voxel : 0;
    }
}
