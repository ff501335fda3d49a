package org.biolattice.dicom.pixels;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.dicom.DicomException;
import org.biolattice.text.Causes;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVComponentDescriptor;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVPixFmtDescriptor;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;

/** JPEG, JPEG-LS, JPEG 2000 and HTJ2K, through FFmpeg; only lossless JPEG goes elsewhere. */
final class JpegDecoder {
    private static final byte[] JPEG_START = {(byte) 0xFF, (byte) 0xD8, (byte) 0xFF};
    private static final byte[] CODESTREAM_START = {(byte) 0xFF, 0x4F, (byte) 0xFF, 0x51};
    private static final byte[] JP2_START = {0, 0, 0, 12, 'j', 'P'};

    /** A stream with this marker holds luma and chroma. */
    private static final byte[] JFIF = {'J', 'F', 'I', 'F'};

    private static final int JFIF_OFFSET = 6;

    /** Where a JPEG 2000 codestream states its first component's sign and depth. */
    private static final int SSIZ_OFFSET = 42;

    /** Encoders pad a frame after its end marker, some with more than the one byte allowed. */
    private static final int LONGEST_PADDING = 64;

    private JpegDecoder() {}

    static boolean startsFrame(byte[] bytes) {
        return Stream.of(JPEG_START, CODESTREAM_START, JP2_START).anyMatch(start -> matches(bytes, 0, start));
    }

    /** The codec is told from the bytes, which are right more often than the transfer syntax. */
    static int[] decode(byte[] frame, PixelFormat format, String photometric) throws DicomException {
        if (!startsFrame(frame)) {
            throw new DicomException("the compressed pixel data is not JPEG, JPEG-LS or JPEG 2000");
        }
        if (!hasEndMarker(frame)) {
            // The decoder would fill in the missing part without complaint.
            throw new DicomException("pixel data truncated: the compressed frame has no end marker");
        }
        if (LosslessJpegDecoder.frameHeader(frame) >= 0) {
            int[] samples = LosslessJpegDecoder.decode(frame, format);
            if (format.samplesPerPixel() == 3 && Colour.isLumaAndChroma(photometric)) {
                Colour.toRgb(samples, format.bitsStored());
            }
            return samples;
        }
        try {
            avutil.av_log_set_level(avutil.AV_LOG_QUIET);
            return decodeNatively(frame, format, photometric);
        } catch (LinkageError e) {
            throw new DicomException("the JPEG decoder cannot be loaded on this machine: " + Causes.describe(e), e);
        }
    }

    static DicomException notAsDescribed(PixelFormat format) {
        return new DicomException("the compressed frame is not the %d x %d image that its header describes"
                .formatted(format.columns(), format.rows()));
    }

    private static int[] decodeNatively(byte[] bytes, PixelFormat format, String photometric) throws DicomException {
        boolean jpeg2000 = !matches(bytes, 0, JPEG_START);
        AVCodec codec =
                avcodec.avcodec_find_decoder(jpeg2000 ? avcodec.AV_CODEC_ID_JPEG2000 : avcodec.AV_CODEC_ID_MJPEG);
        AVCodecContext context = avcodec.avcodec_alloc_context3(codec);
        AVPacket packet = avcodec.av_packet_alloc();
        AVFrame frame = avutil.av_frame_alloc();
        try {
            // Damage must be an error and not be concealed, and the stream may not claim more pixels than the header.
            context.err_recognition(avcodec.AV_EF_EXPLODE)
                    .thread_count(1)
                    .max_pixels((format.rows() + 64L) * (format.columns() + 64L));
            boolean decoded = avcodec.avcodec_open2(context, codec, (AVDictionary) null) >= 0
                    && avcodec.av_new_packet(packet, bytes.length) >= 0;
            if (decoded) {
                packet.data().put(bytes);
                decoded = avcodec.avcodec_send_packet(context, packet) >= 0
                        && avcodec.avcodec_receive_frame(context, frame) >= 0;
            }
            if (!decoded) {
                throw new DicomException(
                        "the compressed pixel data is damaged, or uses a JPEG feature that cannot be decoded");
            }
            int precision = context.bits_per_raw_sample();
            if (format.samplesPerPixel() == 3) {
                return colours(frame, format, precision, photometric, bytes);
            }
            // FFmpeg makes every sample unsigned by adding half of its range.
            return samples(frame, format, precision, jpeg2000 && isSigned(bytes) ? 1 << (precision - 1) : 0);
        } finally {
            avutil.av_frame_free(frame);
            avcodec.av_packet_free(packet);
            avcodec.avcodec_free_context(context);
        }
    }

    private static int[] samples(AVFrame frame, PixelFormat format, int precision, int offset) throws DicomException {
        boolean wide = frame.format() == avutil.AV_PIX_FMT_GRAY16LE;
        if (frame.width() != format.columns()
                || frame.height() != format.rows()
                || !(wide || frame.format() == avutil.AV_PIX_FMT_GRAY8)) {
            throw notAsDescribed(format);
        }
        // FFmpeg moves samples to the top of their byte or word.
        int shift = (wide ? 16 : 8) - precision;
        int rowBytes = frame.linesize(0);
        byte[] plane = new byte[rowBytes * format.rows()];
        frame.data(0).get(plane);
        int[] words = new int[format.samplesPerFrame()];
        for (int y = 0, i = 0; y < format.rows(); y++) {
            for (int x = 0, row = y * rowBytes; x < format.columns(); x++) {
                int sample = wide
                        ? (plane[row + 2 * x] & 0xFF) | (plane[row + 2 * x + 1] & 0xFF) << 8
                        : plane[row + x] & 0xFF;
                words[i++] = (sample >> shift) - offset;
            }
        }
        return words;
    }

    /** FFmpeg calls any three components of a plain JPEG luma and chroma, so where the stream does not say, the header decides. */
    private static int[] colours(AVFrame frame, PixelFormat format, int precision, String photometric, byte[] stream)
            throws DicomException {
        AVPixFmtDescriptor layout = avutil.av_pix_fmt_desc_get(frame.format());
        if (frame.width() != format.columns() || frame.height() != format.rows() || layout.nb_components() != 3) {
            throw notAsDescribed(format);
        }
        int[] samples = new int[format.samplesPerFrame()];
        for (int colour = 0; colour < 3; colour++) {
            AVComponentDescriptor part = layout.comp(colour);
            int across = colour == 0 ? 0 : layout.log2_chroma_w();
            int down = colour == 0 ? 0 : layout.log2_chroma_h();
            int rowBytes = frame.linesize(part.plane());
            int step = part.step();
            int depth = part.depth();
            int offset = part.offset();
            byte[] plane = new byte[rowBytes * (((format.rows() - 1) >> down) + 1)];
            frame.data(part.plane()).get(plane);
            for (int y = 0, i = colour; y < format.rows(); y++) {
                for (int x = 0; x < format.columns(); x++, i += 3) {
                    int at = (y >> down) * rowBytes + (x >> across) * step + offset;
                    samples[i] = ((plane[at] & 0xFF) | (depth > 8 ? (plane[at + 1] & 0xFF) << 8 : 0))
                            >> Math.max(0, depth - precision);
                }
            }
        }
        boolean namedRgb = (layout.flags() & avutil.AV_PIX_FMT_FLAG_RGB) != 0;
        boolean converts = layout.log2_chroma_w() > 0
                || (!namedRgb && matches(stream, JFIF_OFFSET, JFIF))
                || (Colour.isLumaAndChroma(photometric) && (!namedRgb || matches(stream, 0, JPEG_START)));
        if (converts) {
            Colour.toRgb(samples, format.bitsStored());
        }
        return samples;
    }

    private static boolean isSigned(byte[] codestream) {
        return IntStream.range(0, codestream.length - SSIZ_OFFSET)
                .filter(at -> matches(codestream, at, CODESTREAM_START))
                .limit(1)
                .anyMatch(at -> codestream[at + SSIZ_OFFSET] < 0);
    }

    private static boolean hasEndMarker(byte[] frame) {
        int end = frame.length;
        while (end > 0 && frame[end - 1] == 0) {
            end--;
        }
        return IntStream.range(Math.max(0, end - LONGEST_PADDING), end)
                .anyMatch(at -> matches(frame, at, new byte[] {(byte) 0xFF, (byte) 0xD9}));
    }

    private static boolean matches(byte[] bytes, int offset, byte[] expected) {
        return offset + expected.length <= bytes.length
                && Arrays.equals(bytes, offset, offset + expected.length, expected, 0, expected.length);
    }
}
