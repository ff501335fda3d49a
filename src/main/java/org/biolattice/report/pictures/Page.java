package org.biolattice.report.pictures;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.util.function.IntBinaryOperator;
import org.biolattice.analysis.Analysis;
import org.biolattice.model.ModelCard;

/** One picture: a title above, and the research notice and the model's caveat below. */
final class Page {
    static final int WIDTH = 1200;
    static final int HEIGHT = 800;
    static final int MARGIN = 24;

    /** The area between the title and the notice. */
    static final Rectangle BODY = new Rectangle(MARGIN, 72, WIDTH - 2 * MARGIN, HEIGHT - 72 - 72);

    static final Color TEXT = new Color(0xE8EAED);
    static final Color FAINT = new Color(0x9AA3AD);
    static final Color RULE = new Color(0x39414B);
    static final Color MARK = new Color(0xFFD23F);
    static final Color AXES = new Color(0x4DD8E6);

    private static final Color BACKGROUND = new Color(0x14171C);

    enum Align {
        LEFT,
        CENTRE,
        RIGHT
    }

    private final String title;
    private final BufferedImage image = new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_3BYTE_BGR);
    private final Graphics2D graphics = image.createGraphics();

    Page(String title, String subtitle, ModelCard model) {
        this(title, subtitle, model.caveat());
    }

    Page(String title, String subtitle, String footnote) {
        this.title = title;
        graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        fill(new Rectangle(WIDTH, HEIGHT), BACKGROUND);
        text(title, MARGIN, 34, 24, TEXT, Align.LEFT);
        fitted(subtitle, MARGIN, 58, 15, FAINT, BODY.width);
        text("Bio-Lattice", WIDTH - MARGIN, 32, 16, FAINT, Align.RIGHT);
        text(Analysis.NOTICE, MARGIN, HEIGHT - 40, 18, MARK, Align.LEFT);
        fitted(footnote, MARGIN, HEIGHT - 16, 15, FAINT, BODY.width);
    }

    Picture finish() {
        graphics.dispose();
        return new Picture(title, image, null);
    }

    void text(String text, double x, double y, double size, Color colour, Align align) {
        fill(letters(text, x, y, size, align), colour);
    }

    /** The small print of a scale or an axis. */
    void tick(String text, double x, double y, Align align) {
        text(text, x, y, 13, FAINT, align);
    }

    /** With a dark edge, to be read over any image. */
    void label(String text, double x, double y, double size, Color colour, Align align) {
        Shape letters = letters(text, x, y, size, align);
        stroke(letters, Color.BLACK, 3);
        fill(letters, colour);
    }

    /** Shrinks text that would be too wide. */
    void fitted(String text, double x, double y, double size, Color colour, double width) {
        text(text, x, y, Math.min(size, size * width / Lettering.SANS.width(text, size)), colour, Align.LEFT);
    }

    /** Wraps at spaces, and returns the baseline of the line that would come next. */
    double paragraph(String text, double x, double y, double size, Color colour, double width) {
        double baseline = y;
        String line = "";
        for (String word : text.split(" ", -1)) {
            if (!line.isEmpty() && Lettering.SANS.width(line + " " + word, size) > width) {
                fitted(line, x, baseline, size, colour, width);
                baseline += 1.35 * size;
                line = "";
            }
            line = line.isEmpty() ? word : line + " " + word;
        }
        fitted(line, x, baseline, size, colour, width);
        return baseline + 1.35 * size;
    }

    /** A name above a value, for a row of figures. */
    void figure(String name, String value, double x, double y) {
        text(name, x, y, 14, FAINT, Align.LEFT);
        text(value, x, y + 25, 20, TEXT, Align.LEFT);
    }

    void fill(Shape shape, Color colour) {
        graphics.setColor(colour);
        graphics.fill(shape);
    }

    void stroke(Shape shape, Color colour, double width) {
        graphics.setColor(colour);
        graphics.setStroke(new BasicStroke((float) width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
        graphics.draw(shape);
    }

    /** Sets each pixel of the area to the RGB value for its column and row within it. */
    void paint(Rectangle area, IntBinaryOperator rgb) {
        byte[] bytes = ((DataBufferByte) image.getRaster().getDataBuffer()).getData();
        for (int y = 0; y < area.height; y++) {
            for (int x = 0, at = 3 * ((area.y + y) * WIDTH + area.x); x < area.width; x++) {
                int colour = rgb.applyAsInt(x, y);
                bytes[at++] = (byte) colour;
                bytes[at++] = (byte) (colour >> 8);
                bytes[at++] = (byte) (colour >> 16);
            }
        }
    }

    private static Shape letters(String text, double x, double y, double size, Align align) {
        double share = align == Align.LEFT ? 0 : align == Align.CENTRE ? 0.5 : 1;
        return Lettering.SANS.shape(text, x - share * Lettering.SANS.width(text, size), y, size);
    }
}
