package org.biolattice.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** Reads text as editors and spreadsheets save it. */
public final class TextFiles {
    private TextFiles() {}

    public static String read(Path file) throws IOException {
        return decode(Files.readAllBytes(file));
    }

    /** By byte-order mark; else UTF-16 if every other byte is zero, UTF-8 if valid, and a code page last. */
    public static String decode(byte[] bytes) {
        Charset charset = startsWith(bytes, 0xFF, 0xFE, 0, 0)
                ? Charset.forName("UTF-32LE")
                : startsWith(bytes, 0, 0, 0xFE, 0xFF)
                        ? Charset.forName("UTF-32BE")
                        : startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[1] == 0)
                                ? StandardCharsets.UTF_16LE
                                : startsWith(bytes, 0xFE, 0xFF) || startsWith(bytes, 0)
                                        ? StandardCharsets.UTF_16BE
                                        : easternCodePage(bytes);
        String text = charset != null ? new String(bytes, charset) : decodeMixed(bytes);
        return text.replace("\uFEFF", "");
    }

    /** Western text has accented letters among plain ones. Other scripts have whole words of bytes above 127. */
    private static @Nullable Charset easternCodePage(byte[] bytes) {
        long high = IntStream.range(0, bytes.length).filter(i -> bytes[i] < 0).count();
        long paired = IntStream.range(1, bytes.length)
                .filter(i -> bytes[i] < 0 && bytes[i - 1] < 0)
                .count();
        if (4 * paired <= high
                || 4L
                                * new String(bytes, UTF_8)
                                        .chars()
                                        .filter(letter -> letter == '\uFFFD')
                                        .count()
                        <= high) {
            return null;
        }
        var detector = new UniversalDetector();
        detector.handleData(bytes);
        detector.dataEnd();
        String name = detector.getDetectedCharset();
        // The Mac's Cyrillic page has nearly the same small letters as the far commoner one of Windows.
        name = "MACCYRILLIC".equals(name) ? "windows-1251" : "SHIFT_JIS".equals(name) ? "windows-31j" : name;
        return name != null && Charset.isSupported(name) && !name.equals("UTF-8") ? Charset.forName(name) : null;
    }

    /** Byte by byte, since files that were joined or edited mix the two. */
    private static String decodeMixed(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer text = CharBuffer.allocate(bytes.length);
        CharsetDecoder unicode = UTF_8.newDecoder();
        while (unicode.decode(in, text, true).isError()) {
            text.put(new String(new byte[] {in.get()}, Charset.forName("windows-1252")));
        }
        return text.flip().toString();
    }

    /** Whether a file begins with these bytes. */
    public static boolean startsWith(byte[] bytes, int... start) {
        return bytes.length >= start.length
                && IntStream.range(0, start.length).allMatch(i -> (bytes[i] & 0xFF) == start[i]);
    }
}
