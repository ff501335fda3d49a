package org.biolattice.report.pdf;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.font.PDType0Font;
import org.apache.pdfbox.pdmodel.graphics.image.JPEGFactory;
import org.biolattice.report.pictures.Lettering;
import org.biolattice.report.pictures.Rendering;

/** One A4 page that is written from the top down, in points. What would run into the foot is left out, and the page says so. */
final class Sheet implements Closeable {

    static final float WIDTH = PDRectangle.A4.getWidth() - 2 * Sheet.MARGIN;
    private static final float MARGIN = 42;
    private static final float LEADING = 1.35f;

    private final PDDocument document = new PDDocument();
    private final PDType0Font font;
    private final PDPageContentStream content;
    private float y = PDRectangle.A4.getHeight() - MARGIN;
    private float bottom = MARGIN;
    private boolean full;

    Sheet(String title) throws IOException {
        var page = new PDPage(PDRectangle.A4);
        document.addPage(page);
        document.getDocumentInformation().setTitle(title);
        try (InputStream in = Lettering.openFont()) {
            TrueTypeFont letters = new TTFParser().parse(new RandomAccessReadBuffer(in));
            // A ligature would hide a word from a search.
            letters.setEnableGsub(false);
            font = PDType0Font.load(document, letters, true);
        }
        content = new PDPageContentStream(document, page);
    }

    /** Comes first, so that nothing can push it off the page. */
    void foot(String text, float size) throws IOException {
        List<String> lines = wrapped(text, size, WIDTH).stream().limit(4).toList();
        float top = MARGIN + lines.size() * size * LEADING;
        write(lines, MARGIN, top, size, Color.DARK_GRAY);
        bottom = top + 3 * size;
    }

    void paragraph(String text, float size, Color colour) throws IOException {
        row(List.of(text), List.of(1f), size, colour);
    }

    void heading(String text) throws IOException {
        y -= 8;
        paragraph(text, 11, Color.BLACK);
        rule();
    }

    /** Each cell takes its share of the width, and wraps within it. */
    void row(List<String> cells, List<Float> shares, float size, Color colour) throws IOException {
        List<List<String>> columns = new ArrayList<>();
        for (int i = 0; i < cells.size(); i++) {
            columns.add(wrapped(cells.get(i), size, shares.get(i) * WIDTH - 4));
        }
        float height =
                size * LEADING * columns.stream().mapToInt(List::size).max().orElse(0) + 2;
        if (fits(height)) {
            float x = MARGIN;
            for (int i = 0; i < columns.size(); i++) {
                write(columns.get(i), x, y, size, colour);
                x += shares.get(i) * WIDTH;
            }
            y -= height;
        }
    }

    void rule() throws IOException {
        if (fits(3)) {
            content.setStrokingColor(Color.LIGHT_GRAY);
            content.setLineWidth(0.5f);
            content.moveTo(MARGIN, y);
            content.lineTo(MARGIN + WIDTH, y);
            content.stroke();
            y -= 3;
        }
    }

    /** Side by side, in whatever room is left. */
    void pictures(List<BufferedImage> images) throws IOException {
        float x = MARGIN;
        for (BufferedImage image : full ? List.<BufferedImage>of() : images) {
            float scale = Math.min(WIDTH / images.size() / image.getWidth(), (y - bottom - 4) / image.getHeight());
            if (scale > 0.1) {
                content.drawImage(
                        JPEGFactory.createFromByteArray(document, Rendering.encode(image, "jpeg", 90)),
                        x,
                        y - 4 - scale * image.getHeight(),
                        scale * image.getWidth(),
                        scale * image.getHeight());
                x += scale * image.getWidth();
            }
        }
    }

    byte[] finish() throws IOException {
        if (full) {
            String cut = "There is more than one page holds. The text report has all of it.";
            write(List.of(cut), MARGIN, bottom, 9, Color.BLACK);
        }
        content.close();
        var bytes = new ByteArrayOutputStream();
        document.save(bytes);
        return bytes.toByteArray();
    }

    @Override
    public void close() throws IOException {
        document.close();
    }

    private boolean fits(float height) {
        full |= y - height < bottom;
        return !full;
    }

    private void write(List<String> lines, float x, float top, float size, Color colour) throws IOException {
        content.beginText();
        content.setFont(font, size);
        content.setNonStrokingColor(colour);
        content.setLeading(size * LEADING);
        content.newLineAtOffset(x, top - size);
        for (String line : lines) {
            content.showText(line);
            content.newLine();
        }
        content.endText();
    }

    /** At spaces and line feeds, and within a word that is wider than the line. */
    private List<String> wrapped(String text, float size, float width) throws IOException {
        List<String> lines = new ArrayList<>();
        for (String paragraph : text.split("\n", -1)) {
            String line = "";
            for (int letter : paragraph.codePoints().toArray()) {
                line += Lettering.hasGlyph(letter) && !Character.isISOControl(letter)
                        ? Character.toString(letter)
                        : "\uFFFD";
                if (font.getStringWidth(line) * size / 1000 > width) {
                    int space = line.lastIndexOf(' ');
                    int end = space > 0 ? space : line.offsetByCodePoints(line.length(), -1);
                    lines.add(line.substring(0, end));
                    line = line.substring(end).stripLeading();
                }
            }
            lines.add(line);
        }
        return lines;
    }
}
