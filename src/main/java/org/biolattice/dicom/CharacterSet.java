package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Decodes and encodes text under a Specific Character Set, ISO 2022 code extensions included (PS3.5 section 6.1). */
public final class CharacterSet {
    public static final CharacterSet DEFAULT = new CharacterSet(List.of());

    static final String UNICODE_TERM = "ISO_IR 192";

    private static final int ESCAPE = 0x1B;

    /** A graphic set, by its ISO-IR number and the escape sequence that designates it (PS3.3 tables C.12-3 and C.12-4). */
    private enum Repertoire {
        ASCII(6, "(B", "US-ASCII"),
        ROMAJI(14, "(J", "US-ASCII"),
        KATAKANA(13, ")I", "JIS_X0201"),
        LATIN_1(100, "-A", "ISO-8859-1"),
        LATIN_2(101, "-B", "ISO-8859-2"),
        LATIN_3(109, "-C", "ISO-8859-3"),
        LATIN_4(110, "-D", "ISO-8859-4"),
        CYRILLIC(144, "-L", "ISO-8859-5"),
        ARABIC(127, "-G", "ISO-8859-6"),
        GREEK(126, "-F", "ISO-8859-7"),
        HEBREW(138, "-H", "ISO-8859-8"),
        LATIN_5(148, "-M", "ISO-8859-9"),
        LATIN_9(203, "-b", "ISO-8859-15"),
        THAI(166, "-T", "TIS-620"),
        KANJI(87, "$B", "x-JIS0208"),
        SUPPLEMENTARY_KANJI(159, "$(D", "JIS_X0212-1990"),
        KOREAN(149, "$)C", "EUC-KR"),
        SIMPLIFIED_CHINESE(58, "$)A", "GB2312");

        private final int number;
        private final String escape;
        private final String charsetName;

        Repertoire(int number, String escape, String charsetName) {
            this.number = number;
            this.escape = (char) ESCAPE + escape;
            this.charsetName = charsetName;
        }

        Charset charset() {
            return Charset.forName(charsetName);
        }

        /** Whether it occupies bytes below 0x80 (G0) instead of those above (G1). */
        boolean isLow() {
            return escape.charAt(1) == '(' || this == KANJI || this == SUPPLEMENTARY_KANJI;
        }
    }

    private final List<String> terms;
    private final List<Repertoire> repertoires = new ArrayList<>();
    private final @Nullable Charset multiByte;

    private CharacterSet(List<String> terms) {
        this.terms = List.copyOf(terms);
        Charset found = null;
        for (String term : terms) {
            // Matching by number forgives misspellings such as "ISO IR 100".
            String plain = term.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "");
            switch (plain) {
                case "ISOIR192", "UTF8" -> found = UTF_8;
                case "GB18030", "GBK" -> found = Charset.forName(plain);
                default ->
                    Arrays.stream(Repertoire.values())
                            .filter(r -> plain.endsWith("IR" + r.number))
                            .forEach(repertoires::add);
            }
        }
        this.multiByte = found;
    }

    public static CharacterSet of(List<String> terms) {
        return terms.stream().allMatch(String::isEmpty) ? DEFAULT : new CharacterSet(terms);
    }

    /** The values of Specific Character Set; none for the default repertoire. */
    public List<String> terms() {
        return terms;
    }

    public String decode(byte[] bytes) {
        if (multiByte != null) {
            return new String(bytes, multiByte);
        }
        if (isPlainAscii(bytes)) {
            return new String(bytes, US_ASCII);
        }
        Repertoire low = Repertoire.ASCII;
        Repertoire high =
                repertoires.stream().filter(r -> !r.isLow()).findFirst().orElse(null);
        String raw = new String(bytes, ISO_8859_1);
        var text = new StringBuilder();
        for (int start = 0, end; start < bytes.length; start = end) {
            end = start + 1;
            if (bytes[start] == ESCAPE) {
                for (Repertoire designated : Repertoire.values()) {
                    if (raw.startsWith(designated.escape, start)) {
                        low = designated.isLow() ? designated : low;
                        high = designated.isLow() ? high : designated;
                        end = start + designated.escape.length();
                    }
                }
            } else if (bytes[start] >= 0 && bytes[start] <= ' ') {
                text.append((char) bytes[start]);
            } else {
                boolean isHigh = bytes[start] < 0;
                while (end < bytes.length && (isHigh ? bytes[end] < 0 : bytes[end] > ' ')) {
                    end++;
                }
                byte[] run = Arrays.copyOfRange(bytes, start, end);
                text.append(new String(run, !isHigh ? low.charset() : high == null ? guess(run) : high.charset()));
            }
        }
        return text.toString();
    }

    /** A character that the set lacks becomes a question mark. */
    public byte[] encode(String text) {
        if (multiByte != null) {
            return text.getBytes(multiByte);
        }
        var out = new ByteArrayOutputStream();
        boolean extended =
                terms.size() > 1 || (terms.size() == 1 && terms.get(0).contains("2022"));
        Repertoire first = terms.isEmpty() || terms.get(0).isEmpty() || repertoires.isEmpty()
                ? Repertoire.ASCII
                : repertoires.get(0);
        Repertoire initialLow = first == Repertoire.KATAKANA ? Repertoire.ROMAJI : Repertoire.ASCII;
        Repertoire low = initialLow;
        Repertoire high = first;
        for (int codePoint : text.codePoints().toArray()) {
            String character = Character.toString(codePoint);
            Repertoire needed = codePoint < 0x80
                    ? initialLow
                    : repertoires.stream()
                            .filter(r -> r.charset().newEncoder().canEncode(character))
                            .findFirst()
                            .orElse(initialLow);
            // The initial sets must be active again before a delimiter (PS3.5 section 6.1.2.5.3).
            if (high != first && (codePoint < ' ' || "^=\\".indexOf(codePoint) >= 0)) {
                out.writeBytes((first.isLow() ? "" : first.escape).getBytes(US_ASCII));
                high = first;
            }
            if (extended && needed != (needed.isLow() ? low : high)) {
                out.writeBytes(needed.escape.getBytes(US_ASCII));
                low = needed.isLow() ? needed : low;
                high = needed.isLow() ? high : needed;
            }
            out.writeBytes(character.getBytes(needed.charset()));
        }
        out.writeBytes((low == initialLow ? "" : initialLow.escape).getBytes(US_ASCII));
        out.writeBytes((high == first || first.isLow() ? "" : first.escape).getBytes(US_ASCII));
        return out.toByteArray();
    }

    /** Undeclared non-ASCII text is UTF-8 if it is valid as such, which Latin-1 almost never is. */
    static Charset guess(byte[] bytes) {
        return new String(bytes, UTF_8).indexOf('\uFFFD') < 0 ? UTF_8 : ISO_8859_1;
    }

    static boolean isPlainAscii(byte[] bytes) {
        for (byte value : bytes) {
            if (value < 0 || value == ESCAPE) {
                return false;
            }
        }
        return true;
    }
}
