package org.biolattice.text;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Text as a search compares it: without case, accents or the difference between wide and narrow letters. */
public final class Folding {
    /** Letters that Unicode does not split into a plain letter and an accent. */
    private static final Map<String, String> PLAIN = Map.of(
            "ß", "ss", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "æ", "ae", "œ", "oe", "þ", "th", "ı", "i", "ς", "σ");

    private static final Pattern ACCENTS = Pattern.compile("[\\u0300-\\u036F]");

    private Folding() {}

    public static String folded(String text) {
        String plain = ACCENTS.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
        for (var letter : PLAIN.entrySet()) {
            plain = plain.replace(letter.getKey(), letter.getValue());
        }
        return Normalizer.normalize(plain, Normalizer.Form.NFC);
    }
}
