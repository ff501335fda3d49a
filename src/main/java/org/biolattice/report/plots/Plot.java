package org.biolattice.report.plots;

import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.biolattice.model.training.Epoch;
import org.biolattice.report.wording.Html;
import org.biolattice.text.Decimals;

/** A line chart as SVG, from 0 on both axes. */
public final class Plot {
    private static final List<String> COLOURS =
            List.of("#4dd8e6", "#ffd23f", "#ff8a65", "#b39ddb", "#81c784", "#f48fb1");
    private static final int LEFT = 52;
    private static final int TOP = 12;
    private static final int WIDTH = 310;
    private static final int HEIGHT = 260;
    private static final int LEGEND_TOP = TOP + HEIGHT + 62;

    private final String title;
    private final double xMost;
    private final double yMost;
    private final StringBuilder shapes = new StringBuilder();
    private int lines;

    public Plot(String title, String xName, double xMost, String yName, double yMost) {
        this.title = title;
        this.xMost = xMost;
        this.yMost = yMost;
        for (int tick = 0; tick <= 5; tick++) {
            double x = xMost * tick / 5;
            double y = yMost * tick / 5;
            add("<path d='M%.1f %dv%dM%d %.1fh%d' stroke='#39414b'/>", x(x), TOP, HEIGHT, LEFT, y(y), WIDTH);
            add("<text x='%.1f' y='%d' text-anchor='middle'>%s</text>", x(x), TOP + HEIGHT + 18, Decimals.brief(x));
            add("<text x='%d' y='%.1f' text-anchor='end'>%s</text>", LEFT - 6, y(y) + 4, Decimals.brief(y));
        }
        add(
                "<text x='%d' y='%d' text-anchor='middle'>%s</text>",
                LEFT + WIDTH / 2, TOP + HEIGHT + 38, Html.escaped(xName));
        add(
                "<text transform='translate(12 %d) rotate(-90)' text-anchor='middle'>%s</text>",
                TOP + HEIGHT / 2, Html.escaped(yName));
    }

    /** Training and validation loss. A loss far above the others runs off the top, so that the rest stays readable. */
    public static String ofLosses(List<Epoch> epochs) {
        double highest = epochs.stream()
                .mapToDouble(epoch -> Math.max(epoch.trainingLoss(), epoch.validationLoss()))
                .max()
                .orElseThrow();
        double high = Math.max(0.01, Math.min(3 * epochs.get(0).trainingLoss(), highest));
        double unit = Math.pow(10, Math.floor(Math.log10(high))) / 2;
        return new Plot(
                        "Loss by epoch",
                        "Epoch",
                        5 * Math.ceil(epochs.size() / 5.0),
                        "Loss",
                        unit * Math.ceil(high / unit))
                .line("Training", epochs, Epoch::number, Epoch::trainingLoss, true)
                .line(
                        "Validation, lowest in epoch " + Epoch.best(epochs).number(),
                        epochs,
                        Epoch::number,
                        Epoch::validationLoss,
                        true)
                .svg();
    }

    /** With axes that end at round numbers past these values. */
    public static Plot reaching(String title, String xName, double xMost, String yName, double yMost) {
        return new Plot(title, xName, roundedUp(xMost), yName, roundedUp(yMost));
    }

    /** To five steps of a round size. */
    public static double roundedUp(double value) {
        double least = Math.max(value, 0.05) / 5;
        double power = Math.pow(10, Math.floor(Math.log10(least)));
        return 5
                * power
                * DoubleStream.of(1, 1.5, 2, 3, 4, 5, 6, 8)
                        .filter(step -> step * power >= least)
                        .findFirst()
                        .orElse(10);
    }

    public Plot diagonal() {
        add("<path d='M%d %dl%d %d' stroke='#9aa3ad' stroke-dasharray='4 4'/>", LEFT, TOP + HEIGHT, WIDTH, -HEIGHT);
        return this;
    }

    public <T> Plot line(
            String name, List<T> points, ToDoubleFunction<T> across, ToDoubleFunction<T> up, boolean dotted) {
        String colour = COLOURS.get(lines % COLOURS.size());
        add("<polyline fill='none' stroke-width='2' stroke='%s' points='", colour);
        points.forEach(point -> add("%.1f,%.1f ", x(across.applyAsDouble(point)), y(up.applyAsDouble(point))));
        add("'/>");
        points.stream()
                .filter(point -> dotted)
                .forEach(point -> add(
                        "<circle cx='%.1f' cy='%.1f' r='3' fill='%s'/>",
                        x(across.applyAsDouble(point)), y(up.applyAsDouble(point)), colour));
        add("<text x='%d' y='%d' fill='%s'>%s</text>", LEFT, LEGEND_TOP + 18 * lines++, colour, Html.escaped(name));
        return this;
    }

    public String svg() {
        return "<svg xmlns='http://www.w3.org/2000/svg' role='img' aria-label='%s' viewBox='0 0 %d %d' fill='#9aa3ad' font-family='sans-serif' font-size='13'>%s</svg>"
                .formatted(Html.escaped(title), LEFT + WIDTH + 16, LEGEND_TOP + 18 * lines, shapes);
    }

    private double x(double value) {
        return LEFT + WIDTH * value / xMost;
    }

    private double y(double value) {
        return Math.max(-1e4, TOP + HEIGHT * (1 - value / yMost));
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency of ours.
    private void add(String format, Object... values) {
        shapes.append(String.format(Locale.ROOT, format, values));
    }
}
