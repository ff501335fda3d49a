package org.biolattice.report.pictures;

import static java.util.Objects.requireNonNull;

import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.fontbox.ttf.CmapLookup;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;

/** Text as shapes, from a bundled font. AWT's own text needs system fonts, which servers and containers often lack. */
public final class Lettering {

    private static final String FONT = "/net/sf/jasperreports/fonts/dejavu/DejaVuSans.ttf";
    static final Lettering SANS = new Lettering();

    private record Glyph(Shape outline, double advance) {}

    private final TrueTypeFont font;
    private final CmapLookup characters;
    private final double unitsPerEm;
    private final Map<Integer, Glyph> glyphs = new HashMap<>();

    private Lettering() {
        try (InputStream in = openFont()) {
            font = new TTFParser().parse(new RandomAccessReadBuffer(in.readAllBytes()));
            characters = font.getUnicodeCmapLookup();
            unitsPerEm = font.getUnitsPerEm();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As TrueType. */
    public static InputStream openFont() {
        return requireNonNull(Lettering.class.getResourceAsStream(FONT), FONT);
    }

    public static boolean hasGlyph(int codePoint) {
        return SANS.characters.getGlyphId(codePoint) > 0;
    }

    double width(String text, double size) {
        return text.codePoints()
                        .mapToDouble(codePoint -> glyph(codePoint).advance())
                        .sum()
                * size
                / unitsPerEm;
    }

    /** Starts at x, on the baseline y. */
    Shape shape(String text, double x, double y, double size) {
        var line = new Path2D.Double();
        var pen = new AffineTransform(size / unitsPerEm, 0, 0, -size / unitsPerEm, x, y);
        text.codePoints().mapToObj(this::glyph).forEach(glyph -> {
            line.append(glyph.outline().getPathIterator(pen), false);
            pen.translate(glyph.advance(), 0);
        });
        return line;
    }

    private synchronized Glyph glyph(int codePoint) {
        return glyphs.computeIfAbsent(characters.getGlyphId(codePoint), id -> {
            try {
                var data = font.getGlyph().getGlyph(id);
                return new Glyph(data == null ? new Path2D.Double() : data.getPath(), font.getAdvanceWidth(id));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
