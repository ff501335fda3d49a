package org.biolattice.dicom.pixels;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.net.RawPeer;

/** An RLE encoder for tests, and a way to the decoder from other packages. */
public final class RleFrames {
    private RleFrames() {}

    public static int[] decode(byte[] frame, PixelFormat format) throws DicomException {
        return RleDecoder.decode(frame, format);
    }

    public static byte[] encode(int[] words, int bytesPerWord) {
        ByteBuffer header =
                ByteBuffer.allocate(64).order(ByteOrder.LITTLE_ENDIAN).putInt(bytesPerWord);
        var segments = new ByteArrayOutputStream();
        for (int shift = 8 * (bytesPerWord - 1); shift >= 0; shift -= 8) {
            header.putInt(64 + segments.size());
            for (int at = 0, run; at < words.length; at += run) {
                run = 1;
                while (run < 128
                        && at + run < words.length
                        && (byte) (words[at + run] >> shift) == (byte) (words[at] >> shift)) {
                    run++;
                }
                segments.write(1 - run);
                segments.write(words[at] >> shift);
            }
        }
        return RawPeer.join(header.array(), segments.toByteArray());
    }
}
