package org.biolattice.report.pictures;

import java.awt.Color;
import java.awt.Point;
import java.awt.Rectangle;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Point2D;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.model.ModelCard;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** A lesion's time-intensity curve, and its voxels coloured by their delayed course on up to six slices. */
final class KineticsPicture {
    private static final int TILE = 204;
    private static final int GAP = 6;
    private static final int COLUMNS = 3;
    private static final int TILES = 6;
    private static final Rectangle PLOT = new Rectangle(80, 104, 430, 380);

    private KineticsPicture() {}

    static Picture draw(Lesion lesion, ModelCard model) throws IOException {
        Kinetics kinetics = lesion.kinetics();
        Kinetics.Delayed delayed = kinetics.delayed();
        var page = new Page(
                Wording.title(lesion) + ": kinetics",
                delayed == null
                        ? "With one post-contrast phase, the delayed course cannot be told."
                        : Kinetics.Course.DEFINITION,
                model);
        drawCurve(page, lesion);
        int left = Page.WIDTH - Page.MARGIN - COLUMNS * (TILE + GAP) + GAP;
        drawMaps(page, lesion, left);

        int y = 590;
        page.figure("Early enhancement", LesionMeasures.PE.shownFor(lesion), Page.MARGIN, y);
        page.figure("Initial rise", LesionMeasures.INITIAL_RISE.shownFor(lesion), Page.MARGIN + 180, y);
        page.figure("At the brightest spot", LesionMeasures.PEAK_PE.shownFor(lesion), Page.MARGIN + 340, y);
        if (delayed != null) {

            page.figure("Delayed course", LesionMeasures.DELAYED_COURSE.shownFor(lesion), Page.MARGIN, y + 66);
            page.figure("SER", LesionMeasures.SER.shownFor(lesion), Page.MARGIN + 180, y + 66);
            int x = left;
            for (Kinetics.Course course : Kinetics.Course.values()) {
                page.fill(new Rectangle(x, y - 12, 14, 39), colour(course));
                page.figure(
                        "Share, " + course.label(), LesionMeasures.share(course).shownFor(lesion), x + 24, y);
                x += TILE + GAP;
            }
        }
        return page.finish();
    }

    private static void drawCurve(Page page, Lesion lesion) {
        List<Phase> phases = lesion.run().phases();
        List<Double> curve = lesion.kinetics().curvePercent();
        boolean timed = phases.get(1).seconds() != null;
        double[] times = IntStream.range(0, phases.size())
                .mapToDouble(
                        i -> timed ? Objects.requireNonNullElse(phases.get(i).seconds(), 0.0) / 60 : i)
                .toArray();
        double timeStep = Math.max(timed ? 0 : 1, roundStep(times[times.length - 1]));
        double lastTime = Math.ceil(times[times.length - 1] / timeStep) * timeStep;
        double step = roundStep(Math.max(100, Collections.max(curve)) - Collections.min(curve));
        double bottom = Math.floor(Collections.min(curve) / step) * step;
        double top = Math.ceil(Math.max(100, 1.08 * Collections.max(curve)) / step) * step;
        DoubleUnaryOperator x = time -> PLOT.x + PLOT.width * time / lastTime;
        DoubleUnaryOperator y = percent -> PLOT.getMaxY() - PLOT.height * (percent - bottom) / (top - bottom);

        for (double percent = bottom; percent < top + step / 2; percent += step) {
            double height = y.applyAsDouble(percent);
            page.stroke(new Line2D.Double(PLOT.x, height, PLOT.getMaxX(), height), Page.RULE, 1);
            page.tick(Wording.percent(percent), PLOT.x - 8, height + 5, Page.Align.RIGHT);
        }
        for (double time = 0; time < lastTime + timeStep / 2; time += timeStep) {
            page.tick(Decimals.brief(time), x.applyAsDouble(time), PLOT.getMaxY() + 20, Page.Align.CENTRE);
        }
        page.text("Mean signal above pre-contrast", Page.MARGIN, PLOT.y - 16, 14, Page.TEXT, Page.Align.LEFT);
        String timeAxis = timed ? "Minutes after injection" : "Phase (times unknown)";
        page.text(timeAxis, PLOT.getCenterX(), PLOT.getMaxY() + 44, 14, Page.FAINT, Page.Align.CENTRE);

        Kinetics.Delayed delayed = lesion.kinetics().delayed();
        var previous = new Point2D.Double(x.applyAsDouble(0), y.applyAsDouble(0));
        for (int i = 0; i < times.length; i++) {
            var point = new Point2D.Double(x.applyAsDouble(times[i]), y.applyAsDouble(curve.get(i)));
            page.stroke(new Line2D.Double(previous, point), Page.AXES, 2.5);
            page.fill(new Ellipse2D.Double(point.x - 4.5, point.y - 4.5, 9, 9), Page.AXES);
            if (i == lesion.kinetics().earlyPhase() || (delayed != null && i == delayed.latePhase())) {
                String role = i == lesion.kinetics().earlyPhase() ? "early" : "late";
                page.label(role, point.x, point.y - 12, 14, Page.TEXT, Page.Align.CENTRE);
            }
            previous = point;
        }
    }

    private static void drawMaps(Page page, Lesion lesion, int left) throws IOException {
        Kinetics.Delayed delayed = lesion.kinetics().delayed();
        VoxelBox occupied = lesion.outline().mask().block();
        int count = Math.min(TILES, occupied.size(2));
        Palette grey = Palette.grey(0, 1.4 * lesion.kinetics().meanSignals().get(1));
        page.text("Colour map on the first post-contrast phase", left, PLOT.y - 16, 14, Page.TEXT, Page.Align.LEFT);
        for (int tile = 0; tile < count; tile++) {
            int z = lesion.outline().block().z0() + occupied.z0() + (2 * tile + 1) * occupied.size(2) / (2 * count);
            Volume post = lesion.run().read(1, Viewport.closeUp(lesion, z));
            @Nullable Color[] tints = new Color[post.voxels().length];
            if (delayed != null) {
                delayed.voxels()
                        .forEach((course, mask) ->
                                mask.onto(post.grid()).indices().forEach(i -> tints[i] = colour(course)));
            }
            var corner = new Point(left + tile % COLUMNS * (TILE + GAP), PLOT.y + tile / COLUMNS * (TILE + GAP));
            var view = new Viewport(page, new Rectangle(corner.x, corner.y, TILE, TILE), post.grid());
            view.show(post, (value, voxel) -> {
                Color tint = tints[voxel];
                return tint == null ? grey.rgb(value) : Palette.mix(grey.rgb(value), tint.getRGB(), 0.7);
            });
            if (delayed == null) {
                view.drawOutline(lesion.outline().mask().onto(post.grid()), Page.MARK);
            }
            String slice = Wording.slice(lesion.run().reference(), z);
            page.label(slice, corner.x + 6, corner.y + 15, 12, Page.TEXT, Page.Align.LEFT);
            view.drawOrientation(12);
            view.drawScale(11);
        }
    }

    private static Color colour(Kinetics.Course course) {
        return new Color(CourseColours.rgb(course));
    }

    /** 1, 2 or 5 times a power of ten, giving at most eight steps over the range. */
    private static double roundStep(double range) {
        double power = Math.pow(10, Math.floor(Math.log10(range / 8)));
        return DoubleStream.of(1, 2, 5, 10)
                .map(multiple -> multiple * power)
                .filter(step -> range / step <= 8)
                .findFirst()
                .orElse(10 * power);
    }
}
