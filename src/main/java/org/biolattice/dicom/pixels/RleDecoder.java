package org.biolattice.dicom.pixels;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.biolattice.dicom.DicomException;

/** RLE Lossless (PS3.5 annex G): one PackBits segment for each byte of each sample, most significant first. */
final class RleDecoder {
    private static final int HEADER_BYTES = 64;
    private static final int MOST_SEGMENTS = 15;

    /** Two bytes give at most 128. */
    private static final int GREATEST_EXPANSION = 64;

    private RleDecoder() {}

    /** Returns each sample's whole word, pixel by pixel. */
    static int[] decode(byte[] frame, PixelFormat format) throws DicomException {
        int bytesPerSample = format.bitsAllocated() / 8;
        int segments = bytesPerSample * format.samplesPerPixel();
        ByteBuffer header = ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN);
        if (frame.length < HEADER_BYTES || segments < 1 || segments > MOST_SEGMENTS || header.getInt(0) != segments) {
            throw new DicomException("the RLE header does not match the image's samples and bits");
        }
        if ((long) format.samplesPerFrame() * bytesPerSample > (long) GREATEST_EXPANSION * frame.length) {
            throw new DicomException("pixel data truncated: the RLE frame is too short for its image");
        }
        int[] words = new int[format.samplesPerFrame()];
        for (int segment = 0; segment < segments; segment++) {
            int start = header.getInt(4 + 4 * segment);
            int end = segment + 1 < segments ? header.getInt(8 + 4 * segment) : frame.length;
            if (start < HEADER_BYTES || end < start || end > frame.length) {
                throw new DicomException("an RLE segment lies outside its frame");
            }
            unpack(
                    ByteBuffer.wrap(frame, start, end - start),
                    words,
                    segment / bytesPerSample,
                    format.samplesPerPixel());
        }
        return words;
    }

    /** Shifts one more byte into every {@code stride}-th word. */
    private static void unpack(ByteBuffer segment, int[] words, int first, int stride) throws DicomException {
        try {
            for (int at = first; at < words.length; ) {
                int control = segment.get();
                int repeated = control < 0 && control != Byte.MIN_VALUE ? segment.get() & 0xFF : 0;
                int count = control == Byte.MIN_VALUE ? 0 : Math.abs(control) + 1;
                for (; count > 0 && at < words.length; count--, at += stride) {
                    words[at] = words[at] << 8 | (control < 0 ? repeated : segment.get() & 0xFF);
                }
            }
        } catch (BufferUnderflowException e) {
            throw new DicomException("pixel data truncated: an RLE segment ends early", e);
        }
    }
}
