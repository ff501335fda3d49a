package org.biolattice.report.pdf;

import static java.util.Objects.requireNonNull;

import com.ibm.icu.text.ArabicShaping;
import com.ibm.icu.text.ArabicShapingException;
import com.ibm.icu.text.Bidi;
import java.io.IOException;
import java.io.InputStream;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.font.PDType0Font;
import org.biolattice.report.pictures.Lettering;
import org.jspecify.annotations.Nullable;

/** Sets lines of text in one document, in Latin, Greek, Cyrillic, Hebrew, Arabic, Chinese or Japanese letters. */
final class Typeface {
    private static final String EAST_ASIAN = "/fonts/ttf/NotoSansSC/NotoSansSC-Regular.ttf";
    private static final String UNKNOWN = "\uFFFD";

    private record Letter(PDType0Font font, String text) {}

    private final PDDocument document;
    private final PDType0Font usual;

    /** It is 10 MB, and so is loaded only for a letter that the usual font lacks. */
    private @Nullable TrueTypeFont eastAsianLetters;

    private @Nullable PDType0Font eastAsian;

    Typeface(PDDocument document) throws IOException {
        this.document = document;
        usual = PDType0Font.load(document, parse(Lettering.openFont()), true);
    }

    float width(int codePoint, float size) throws IOException {
        Letter letter = letterOf(codePoint);
        return letter.font.getStringWidth(letter.text) * size / 1000;
    }

    void show(String line, float size, PDPageContentStream content) throws IOException {
        var run = new StringBuilder();
        PDType0Font font = usual;
        for (int codePoint : inVisualOrder(line).codePoints().toArray()) {
            Letter letter = letterOf(codePoint);
            if (!letter.font.equals(font)) {
                show(run, font, size, content);
                font = letter.font;
            }
            run.append(letter.text);
        }
        show(run, font, size, content);
    }

    private static void show(StringBuilder run, PDType0Font font, float size, PDPageContentStream content)
            throws IOException {
        content.setFont(font, size);
        content.showText(run.toString());
        run.setLength(0);
    }

    /** A PDF draws letters from left to right, and joins none by itself. */
    private static String inVisualOrder(String line) throws IOException {
        if (!java.text.Bidi.requiresBidi(line.toCharArray(), 0, line.length())) {
            return line;
        }
        try {
            String joined = new ArabicShaping(ArabicShaping.LETTERS_SHAPE).shape(line);
            return new Bidi(joined, Bidi.DIRECTION_DEFAULT_LEFT_TO_RIGHT).writeReordered(Bidi.DO_MIRRORING);
        } catch (ArabicShapingException e) {
            throw new IOException("a name cannot be set in Arabic letters", e);
        }
    }

    private Letter letterOf(int codePoint) throws IOException {
        if (Character.isISOControl(codePoint)) {
            return new Letter(usual, UNKNOWN);
        }
        if (Lettering.hasGlyph(codePoint)) {
            return new Letter(usual, Character.toString(codePoint));
        }
        if (eastAsianLetters == null || eastAsian == null) {
            eastAsianLetters = parse(requireNonNull(Typeface.class.getResourceAsStream(EAST_ASIAN), EAST_ASIAN));
            eastAsian = PDType0Font.load(document, eastAsianLetters, true);
        }
        return eastAsianLetters.getUnicodeCmapLookup().getGlyphId(codePoint) > 0
                ? new Letter(eastAsian, Character.toString(codePoint))
                : new Letter(usual, UNKNOWN);
    }

    private static TrueTypeFont parse(InputStream file) throws IOException {
        try (file) {
            TrueTypeFont letters = new TTFParser().parse(new RandomAccessReadBuffer(file));
            // A ligature would hide a word from a search.
            letters.setEnableGsub(false);
            return letters;
        }
    }
}
