package org.biolattice.dicom.pixels;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.biolattice.dicom.ByteInput;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Limits;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.jspecify.annotations.Nullable;

/** Reads one object's frames as stored values, touching only the frames asked for. Not thread-safe. */
public final class FrameReader implements Closeable {
    /** From this float on, a step of one in the bits is a step of one in the value. */
    private static final float WHOLE_NUMBER_BASE = 3 << 22;

    private static final int WHOLE_NUMBER_BITS = 0x4B40_0000;

    private final DicomFile file;
    private final PixelFormat format;
    private @Nullable ByteInput in;
    private List<List<Element.Extent>> frameFragments = List.of();

    public FrameReader(DicomFile file) throws DicomException {
        this.file = file;
        this.format = PixelFormat.of(file.header());
    }

    public PixelFormat format() {
        return format;
    }

    /** Row by row, before any rescale. Frames count from 0 and are quickest in ascending order. */
    public double[] read(int frame) throws IOException {
        Objects.checkIndex(frame, format.frames());
        Element pixels = PixelFormat.pixelElement(file.header());
        if (pixels instanceof Element.Bulk bulk) {
            return readNative(bulk, frame);
        }
        if (!(pixels instanceof Element.Fragments) || !canDecode()) {
            throw new DicomException(
                    "these pixels, in transfer syntax " + file.syntax().uid() + ", are stored, but not decoded");
        }
        return decode(readEncoded(frame));
    }

    /** Where a window of a frame lies: from the first column and row up to, not including, the last. */
    public record Window(int firstColumn, int firstRow, int endColumn, int endRow) {}

    /** Puts a window of one frame, rescaled, into the target. Of plain 16-bit data, only its rows are read. */
    public void read(int frame, Window window, double slope, double intercept, float[] target, int offset)
            throws IOException {
        Objects.checkIndex(frame, format.frames());
        int width = window.endColumn() - window.firstColumn();
        int height = window.endRow() - window.firstRow();
        if (PixelFormat.pixelElement(file.header()) instanceof Element.Bulk bulk
                && format.bitsAllocated() == 16
                && format.samplesPerPixel() == 1) {
            requireWhole(bulk);
            long firstByte = 2L * format.columns() * ((long) frame * format.rows() + window.firstRow());
            ShortBuffer words = ByteBuffer.wrap(bytes(
                            new Element.Extent(bulk.extent().offset() + firstByte, 2L * format.columns() * height)))
                    .order(byteOrder())
                    .asShortBuffer();
            short[] row = new short[width];
            for (int y = 0; y < height; y++) {
                words.get(y * format.columns() + window.firstColumn(), row);
                rescale(row, slope, intercept, target, offset + y * width);
            }
            return;
        }
        double[] stored = read(frame);
        for (int y = 0; y < height; y++) {
            int from = (window.firstRow() + y) * format.columns() + window.firstColumn();
            for (int x = 0; x < width; x++) {
                target[offset + y * width + x] = (float) (stored[from + x] * slope + intercept);
            }
        }
    }

    private void rescale(short[] words, double slope, double intercept, float[] target, int offset) {
        int up = Integer.SIZE - 1 - format.highBit();
        int down = Integer.SIZE - format.bitsStored();
        int kept = format.signed() ? -1 : -1 >>> down;
        if (slope == 1 && intercept == 0) {
            for (int x = 0; x < words.length; x++) {
                // Exact, and several times quicker than the processor's own conversion.
                target[offset + x] = Float.intBitsToFloat(WHOLE_NUMBER_BITS + (((words[x] << up) >> down) & kept))
                        - WHOLE_NUMBER_BASE;
            }
        } else {
            for (int x = 0; x < words.length; x++) {
                target[offset + x] = (float) ((((words[x] << up) >> down) & kept) * slope + intercept);
            }
        }
    }

    /** Of the values that {@link #read} gives: colour from a JPEG codec is RGB, whatever it is stored as. */
    public static String photometricOf(DicomFile file) {
        return file.syntax().isJpegFamily() && file.header().integer(Tag.SAMPLES_PER_PIXEL, 1) == 3
                ? "RGB"
                : file.header().text(Tag.PHOTOMETRIC_INTERPRETATION);
    }

    /** False for video and other codecs that MR does not use. */
    public boolean canDecode() {
        return !(PixelFormat.pixelElement(file.header()) instanceof Element.Fragments)
                || file.syntax().isRle()
                || ((format.samplesPerPixel() == 1 || format.samplesPerPixel() == 3)
                        && file.syntax().isJpegFamily());
    }

    /** A compressed frame's fragments, joined. */
    public byte[] readEncoded(int frame) throws IOException {
        if (!(PixelFormat.pixelElement(file.header()) instanceof Element.Fragments pixels)) {
            throw new DicomException("the pixel data is not compressed");
        }
        if (frameFragments.isEmpty()) {
            frameFragments = groupFragments(pixels.fragments());
        }
        requireWithinLimit(frameFragments.get(frame).stream()
                .mapToLong(Element.Extent::length)
                .sum());
        var joined = new ByteArrayOutputStream();
        for (Element.Extent fragment : frameFragments.get(frame)) {
            joined.write(bytes(fragment));
        }
        return joined.toByteArray();
    }

    private double[] decode(byte[] encoded) throws DicomException {
        boolean rle = file.syntax().isRle();
        int[] words = rle
                ? RleDecoder.decode(encoded, format)
                : JpegDecoder.decode(encoded, format, file.header().text(Tag.PHOTOMETRIC_INTERPRETATION));
        int shift = rle ? format.highBit() + 1 - format.bitsStored() : 0;
        double[] values = new double[words.length];
        Arrays.setAll(values, i -> wideValue(words[i] >> shift));
        return values;
    }

    /** Offset tables are often empty or wrong, so where frames span fragments, each is found by its start marker. */
    private List<List<Element.Extent>> groupFragments(List<Element.Extent> withOffsetTable) throws IOException {
        List<List<Element.Extent>> frames = new ArrayList<>();
        boolean oneEach = withOffsetTable.size() - 1 == format.frames();
        for (Element.Extent fragment : withOffsetTable.stream().skip(1).toList()) {
            if (frames.isEmpty()
                    || oneEach
                    || (format.frames() > 1
                            && JpegDecoder.startsFrame(
                                    bytes(new Element.Extent(fragment.offset(), Math.min(8, fragment.length())))))) {
                frames.add(new ArrayList<>());
            }
            frames.get(frames.size() - 1).add(fragment);
        }
        if (frames.size() != format.frames()) {
            throw new DicomException("the pixel data holds %d frames where the header says %d"
                    .formatted(frames.size(), format.frames()));
        }
        return frames;
    }

    private static void requireWithinLimit(long frameBytes) throws DicomException {
        if (frameBytes > 8L * Limits.FRAME_PIXELS) {
            throw new DicomException("a frame of " + frameBytes + " bytes is past the limit");
        }
    }

    private double[] readNative(Element.Bulk bulk, int frame) throws IOException {
        long frameBits = (long) format.samplesPerFrame() * format.bitsAllocated();
        requireWhole(bulk);
        // Narrow samples in big-endian words are swapped in pairs, so whole words are read.
        boolean swapPairs = file.syntax().isBigEndian() && bulk.vr() == Vr.OW && format.bitsAllocated() < 16;
        long firstByte = frame * frameBits / 16 * 2;
        long endByte = Math.min(bulk.extent().length(), ((frame + 1) * frameBits + 15) / 16 * 2);
        byte[] bytes = bytes(new Element.Extent(bulk.extent().offset() + firstByte, endByte - firstByte));
        if (swapPairs) {
            ByteBuffer.wrap(bytes)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asShortBuffer()
                    .put(ByteBuffer.wrap(bytes.clone()).asShortBuffer());
        }
        return unpack(ByteBuffer.wrap(bytes).order(byteOrder()), (int) (frame * frameBits - firstByte * 8));
    }

    private void requireWhole(Element.Bulk bulk) throws DicomException {
        long needed = ((long) format.samplesPerFrame() * format.bitsAllocated() * format.frames() + 7) / 8;
        if (bulk.extent().length() < needed) {
            throw new DicomException("pixel data truncated: %d bytes of %d"
                    .formatted(bulk.extent().length(), needed));
        }
    }

    private ByteOrder byteOrder() {
        return file.syntax().isBigEndian() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    }

    private double[] unpack(ByteBuffer bytes, int firstBit) {
        double[] values = new double[format.samplesPerFrame()];
        int shift = format.highBit() + 1 - format.bitsStored();

        for (int i = 0; i < values.length; i++) {
            values[i] = switch (format.bitsAllocated()) {
                case 1 -> (bytes.get((firstBit + i) / 8) >> ((firstBit + i) % 8)) & 1;
                case 8 -> format.storedValue(bytes.get(firstBit / 8 + i) >> shift);
                case 16 -> format.storedValue(bytes.getShort(2 * i) >> shift);
                case 32 -> format.floating() ? bytes.getFloat(4 * i) : wideValue(bytes.getInt(4 * i) >> shift);
                default -> bytes.getDouble(8 * i);
            };
        }
        return values;
    }

    private double wideValue(int word) {
        int value = format.storedValue(word);
        return format.signed() ? value : (double) Integer.toUnsignedLong(value);
    }

    private byte[] bytes(Element.Extent extent) throws IOException {
        requireWithinLimit(extent.length());
        if (in == null || in.position() > extent.offset()) {
            close();
            in = file.openInflated();
        }
        try {
            in.discard(extent.offset() - in.position());
            return in.bytes((int) extent.length());
        } catch (EOFException e) {
            throw new DicomException("pixel data truncated: the file changed after its header was read", e);
        }
    }

    @Override
    public void close() throws IOException {
        if (in != null) {
            in.close();
            in = null;
        }
    }
}
