package org.biolattice.report.pdf;

import java.awt.Color;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.biolattice.report.plots.Plot;
import org.biolattice.text.Decimals;

/** A small line chart from 0 on both axes. Each line has its name at its end. */
record Chart(String title, String xName, List<Line> lines) {
    private static final List<Color> COLOURS = Stream.of(0x0B6E99, 0xB26A00, 0x2E7D32, 0x7B3FA0, 0xB3261E)
            .map(Color::new)
            .toList();
    private static final float TEXT = 7;
    private static final int STEPS = 5;

    record Line(String name, List<Double> xs, List<Double> ys) {}

    void draw(Sheet sheet, PDRectangle area) throws IOException {
        var axes = new PDRectangle(
                area.getLowerLeftX() + 22, area.getLowerLeftY() + 22, area.getWidth() - 34, area.getHeight() - 40);
        double xEnd = end(Line::xs);
        double yEnd = end(Line::ys);
        sheet.label(title, area.getLowerLeftX(), area.getUpperRightY() - 3, TEXT + 1, Color.BLACK);
        sheet.label(xName, axes.getLowerLeftX(), area.getLowerLeftY() + 10, TEXT, Color.DARK_GRAY);
        for (int step = 0; step <= STEPS; step++) {
            float x = axes.getLowerLeftX() + axes.getWidth() * step / STEPS;
            float y = axes.getLowerLeftY() + axes.getHeight() * step / STEPS;
            sheet.line(Color.LIGHT_GRAY, 0.3f, axes.getLowerLeftX(), y, axes.getUpperRightX(), y);
            sheet.label(
                    Decimals.brief(yEnd * step / STEPS), area.getLowerLeftX(), y + TEXT * 0.6f, TEXT, Color.DARK_GRAY);
            sheet.label(Decimals.brief(xEnd * step / STEPS), x - 3, axes.getLowerLeftY() - 2, TEXT, Color.DARK_GRAY);
        }
        for (int i = 0; i < lines.size(); i++) {
            Line line = lines.get(i);
            float[] points = new float[2 * line.xs.size()];
            for (int at = 0; at < line.xs.size(); at++) {
                points[2 * at] = axes.getLowerLeftX() + (float) (axes.getWidth() * Math.max(0, line.xs.get(at)) / xEnd);
                points[2 * at + 1] =
                        axes.getLowerLeftY() + (float) (axes.getHeight() * Math.max(0, line.ys.get(at)) / yEnd);
            }
            Color colour = COLOURS.get(i % COLOURS.size());
            sheet.line(colour, 1.2f, points);
            sheet.label(
                    line.name, points[points.length - 2] + 3, points[points.length - 1] + TEXT * 0.6f, TEXT, colour);
        }
    }

    private double end(Function<Line, List<Double>> values) {
        return Plot.roundedUp(lines.stream()
                .flatMap(line -> values.apply(line).stream())
                .mapToDouble(Double::doubleValue)
                .max()
                .orElse(1));
    }
}
