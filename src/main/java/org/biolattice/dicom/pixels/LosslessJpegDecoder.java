package org.biolattice.dicom.pixels;

import com.twelvemonkeys.imageio.plugins.jpeg.JPEGImageReaderSpi;
import com.twelvemonkeys.imageio.stream.ByteArrayImageInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import javax.imageio.ImageReader;
import javax.imageio.spi.IIORegistry;
import javax.imageio.spi.ImageReaderSpi;
import org.biolattice.dicom.DicomException;
import org.biolattice.text.Causes;

/**
 * Lossless JPEG (process 14), through TwelveMonkeys. FFmpeg misreads a difference of 32768, which 16-bit MR often
 * starts with.
 */
final class LosslessJpegDecoder {
    private static final int LOSSLESS_FRAME = 0xC3;
    private static final int START_OF_SCAN = 0xDA;

    private LosslessJpegDecoder() {}

    /** Loaded only when there is something to decode, since it starts ImageIO. */
    private static final class Library {
        static final ImageReaderSpi PROVIDER = new JPEGImageReaderSpi();

        static {
            IIORegistry.getDefaultInstance().registerServiceProvider(PROVIDER);
        }
    }

    /** Where the frame header of a lossless JPEG is, or -1 if this is another kind. */
    static int frameHeader(byte[] jpeg) {
        ByteBuffer bytes = ByteBuffer.wrap(jpeg);
        for (int at = 2; at + 10 <= jpeg.length && jpeg[at] == (byte) 0xFF; ) {
            int marker = jpeg[at + 1] & 0xFF;
            if (marker == LOSSLESS_FRAME || marker == START_OF_SCAN) {
                return marker == LOSSLESS_FRAME ? at : -1;
            }
            at += marker == 0xFF ? 1 : 2 + bytes.getChar(at + 2);
        }
        return -1;
    }

    static int[] decode(byte[] jpeg, PixelFormat format) throws DicomException {
        ByteBuffer header = ByteBuffer.wrap(jpeg, frameHeader(jpeg), 10).slice();
        if (header.getChar(5) != format.rows()
                || header.getChar(7) != format.columns()
                || header.get(9) != format.samplesPerPixel()) {
            throw JpegDecoder.notAsDescribed(format);
        }
        try (var in = new ByteArrayImageInputStream(jpeg)) {
            ImageReader reader = Library.PROVIDER.createReaderInstance();
            try {
                reader.setInput(in);
                return reader.readRaster(0, null)
                        .getPixels(0, 0, format.columns(), format.rows(), new int[format.samplesPerFrame()]);
            } finally {
                reader.dispose();
            }
        } catch (IOException | RuntimeException e) {
            throw new DicomException("the lossless JPEG pixel data is damaged: " + Causes.describe(e), e);
        }
    }
}
