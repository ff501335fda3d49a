package org.biolattice.report.pdf;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.graphics.image.JPEGFactory;
import org.biolattice.report.pictures.Rendering;

/** One A4 page that is written from the top down, in points. What would run into the foot is left out, and the page says so. */
final class Sheet implements Closeable {

    static final float WIDTH = PDRectangle.A4.getWidth() - 2 * Sheet.MARGIN;
    private static final float MARGIN = 42;
    private static final float MIN_CHART_HEIGHT = 70;
    private static final float MAX_CHART_HEIGHT = 190;
    private static final float LEADING = 1.35f;

    private final PDDocument document = new PDDocument();
    private final Typeface typeface;
    private final PDPageContentStream content;
    private float y = PDRectangle.A4.getHeight() - MARGIN;
    private float bottom = MARGIN;
    private boolean full;

    Sheet(String title) throws IOException {
        var page = new PDPage(PDRectangle.A4);
        document.addPage(page);
        document.getDocumentInformation().setTitle(title);
        typeface = new Typeface(document);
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
            line(Color.LIGHT_GRAY, 0.5f, MARGIN, y, MARGIN + WIDTH, y);
            y -= 3;
        }
    }

    /** The pictures side by side, and the charts one above the other at their right, in whatever room is left. */
    void figures(List<BufferedImage> images, List<Chart> charts) throws IOException {
        float room = full ? 0 : y - bottom - 4;
        float width = charts.isEmpty() ? WIDTH : 0.58f * WIDTH;
        float x = MARGIN;
        for (BufferedImage image : images) {
            float scale = Math.min(width / images.size() / image.getWidth(), room / image.getHeight());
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
        float height = Math.min(MAX_CHART_HEIGHT, room / Math.max(1, charts.size()));
        for (int i = 0; i < charts.size() && height >= MIN_CHART_HEIGHT; i++) {
            charts.get(i)
                    .draw(this, new PDRectangle(MARGIN + width + 10, y - (i + 1) * height, WIDTH - width - 10, height));
        }
    }

    /** Through points given as x, y, x, y and so on. */
    void line(Color colour, float thickness, float... points) throws IOException {
        content.setStrokingColor(colour);
        content.setLineWidth(thickness);
        content.moveTo(points[0], points[1]);
        for (int i = 2; i < points.length; i += 2) {
            content.lineTo(points[i], points[i + 1]);
        }
        content.stroke();
    }

    void label(String text, float x, float top, float size, Color colour) throws IOException {
        write(List.of(text), x, top, size, colour);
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
        content.setNonStrokingColor(colour);
        content.setLeading(size * LEADING);
        content.newLineAtOffset(x, top - size);
        for (String line : lines) {
            typeface.show(line, size, content);
            content.newLine();
        }
        content.endText();
    }

    /** At spaces and line feeds, and within a word that is wider than the line. */
    private List<String> wrapped(String text, float size, float width) throws IOException {
        List<String> lines = new ArrayList<>();
        for (String paragraph : text.split("\n", -1)) {
            String line = "";
            float used = 0;
            for (int letter : paragraph.codePoints().toArray()) {
                line += Character.toString(letter);
                used += typeface.width(letter, size);
                if (used > width) {
                    int space = line.lastIndexOf(' ');
                    int end = space > 0 ? space : line.offsetByCodePoints(line.length(), -1);
                    lines.add(line.substring(0, end));
                    line = line.substring(end).stripLeading();
                    used = 0;
                    for (int carried : line.codePoints().toArray()) {
                        used += typeface.width(carried, size);
                    }
                }
            }
            lines.add(line);
        }
        return lines;
    }
}
