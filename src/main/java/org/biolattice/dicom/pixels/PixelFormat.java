package org.biolattice.dicom.pixels;

import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Limits;
import org.biolattice.dicom.Tag;
import org.jspecify.annotations.Nullable;

/** The layout of an object's frames, from the Image Pixel module. */
public record PixelFormat(
        int rows,
        int columns,
        int frames,
        int samplesPerPixel,
        int bitsAllocated,
        int bitsStored,
        int highBit,
        boolean signed,
        boolean floating) {

    public static PixelFormat of(DataSet header) throws DicomException {
        Element pixels = pixelElement(header);
        if (pixels == null) {
            throw new DicomException("the object holds no pixel data");
        }
        int allocated = header.integer(Tag.BITS_ALLOCATED, 0);
        int stored = header.integer(Tag.BITS_STORED, allocated);
        int highBit = header.integer(Tag.HIGH_BIT, stored - 1);
        var format = new PixelFormat(
                header.integer(Tag.ROWS, 0),
                header.integer(Tag.COLUMNS, 0),
                Math.max(1, header.integer(Tag.NUMBER_OF_FRAMES, 1)),
                header.integer(Tag.SAMPLES_PER_PIXEL, 1),
                allocated,
                stored,
                highBit >= stored - 1 && highBit < allocated ? highBit : stored - 1,
                header.integer(Tag.PIXEL_REPRESENTATION, 0) == 1,
                pixels.tag() != Tag.PIXEL_DATA);
        format.validate();
        return format;
    }

    public static boolean hasPixels(DataSet header) {
        return pixelElement(header) != null;
    }

    static @Nullable Element pixelElement(DataSet header) {
        return Stream.of(Tag.PIXEL_DATA, Tag.FLOAT_PIXEL_DATA, Tag.DOUBLE_FLOAT_PIXEL_DATA)
                .map(header::element)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    public int samplesPerFrame() {
        return rows * columns * samplesPerPixel;
    }

    /** Keeps the stored bits of a word that ends at bit {@code bitsStored - 1}, and extends their sign. */
    int storedValue(int word) {
        int unused = Integer.SIZE - bitsStored;
        return signed ? (word << unused) >> unused : (word << unused) >>> unused;
    }

    private void validate() throws DicomException {
        if (rows < 1 || columns < 1 || samplesPerPixel < 1 || samplesPerPixel > 4) {
            throw new DicomException(
                    "impossible image size: %d x %d pixels of %d samples".formatted(columns, rows, samplesPerPixel));
        }
        if ((double) rows * columns * samplesPerPixel > Limits.FRAME_PIXELS || frames > Limits.FRAMES) {
            throw new DicomException("%d frames of %d x %d are past the limit of %d frames of %d samples"
                    .formatted(frames, columns, rows, Limits.FRAMES, Limits.FRAME_PIXELS));
        }
        Set<Integer> known = floating ? Set.of(32, 64) : Set.of(1, 8, 16, 32);
        if (!known.contains(bitsAllocated) || bitsStored < 1 || bitsStored > bitsAllocated) {
            throw new DicomException(
                    "unsupported pixel depth: %d bits stored in %d".formatted(bitsStored, bitsAllocated));
        }
    }
}
