package org.biolattice.report.pictures;

import java.awt.Color;
import java.awt.Rectangle;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.biolattice.analysis.measures.Axes;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.report.wording.Wording;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** A window on one slice, turned the way radiologists expect, whichever way the slice is stored. */
final class Viewport {
    private static final int[] SCALES_MM = {1, 2, 5, 10, 20, 50, 100};

    private final Page page;
    private final Rectangle area;
    private final Vector3 rightward;
    private final Vector3 downward;
    private final Vector3 corner;
    private final double pixelMm;

    /** Where findings' numbers stand, so that none covers another. */
    private final List<Rectangle2D> numbers = new ArrayList<>();

    /** Shows the whole of a grid that is one slice thick. */
    Viewport(Page page, Rectangle area, Grid slice) {
        this.page = page;
        this.area = area;
        Plane plane = Plane.of(slice);
        int across = Math.abs(slice.stepX().unit().dot(plane.axis(0)))
                        >= Math.abs(slice.stepY().unit().dot(plane.axis(0)))
                ? 0
                : 1;
        int down = 1 - across;
        rightward =
                slice.step(across).unit().times(Math.signum(slice.step(across).dot(plane.axis(0))));
        downward = slice.step(down).unit().times(Math.signum(slice.step(down).dot(plane.axis(1))));
        pixelMm = Math.max(
                slice.size(across) * slice.spacingMm(across) / area.width,
                slice.size(down) * slice.spacingMm(down) / area.height);
        Vector3 centre = slice.position((slice.nx() - 1) / 2.0, (slice.ny() - 1) / 2.0, 0);
        corner = centre.minus(rightward.times(pixelMm * area.width / 2))
                .minus(downward.times(pixelMm * area.height / 2));
    }

    /** A square of one of the scan's slices around a lesion, with room to spare. */
    static Grid closeUp(Lesion lesion, int slice) {
        Grid grid = lesion.run().grid();
        VoxelBox block = lesion.outline().block();
        double sideMm =
                Math.max(40, 1.4 * Math.max(block.size(0) * grid.spacingMm(0), block.size(1) * grid.spacingMm(1)));
        return grid.crop(block.widened(axis -> (int) Math.round((sideMm / grid.spacingMm(axis) - block.size(axis)) / 2))
                .clippedTo(grid.all())
                .slices(slice, slice + 1));
    }

    /** Colours one screen pixel, given the slice's value there and the index of the nearest voxel. */
    interface Shader {
        int rgb(float value, int voxel);
    }

    void show(Volume slice, Palette palette) {
        show(slice, (value, voxel) -> palette.rgb(value));
    }

    void show(Volume slice, Shader shader) {
        Grid grid = slice.grid();
        Vector3 right = grid.inVoxels(rightward.times(pixelMm));
        Vector3 down = grid.inVoxels(downward.times(pixelMm));
        Vector3 start = grid.locate(corner).plus(right.plus(down).times(0.5));
        page.paint(area, (column, row) -> {
            double x = start.x() + column * right.x() + row * down.x();
            double y = start.y() + column * right.y() + row * down.y();
            boolean inside = x > -0.5 && y > -0.5 && x < grid.nx() - 0.5 && y < grid.ny() - 0.5;
            return inside ? shader.rgb(slice.sample(x, y, 0), grid.index((int) (x + 0.5), (int) (y + 0.5), 0)) : 0;
        });
        page.stroke(area, Page.RULE, 1);
    }

    /** The patient's directions at the four edges. */
    void drawOrientation(double size) {
        double middle = area.getCenterY() + size / 3;
        drawDirection(rightward.times(-1), area.x + 6, middle, size, Page.Align.LEFT);
        drawDirection(rightward, area.getMaxX() - 6, middle, size, Page.Align.RIGHT);
        drawDirection(downward.times(-1), area.getCenterX(), area.y + size + 2, size, Page.Align.CENTRE);
        drawDirection(downward, area.getCenterX(), area.getMaxY() - 7, size, Page.Align.CENTRE);
    }

    private void drawDirection(Vector3 direction, double x, double y, double size, Page.Align align) {
        page.label(Wording.direction(direction), x, y, size, Page.TEXT, align);
    }

    void drawScale(double size) {
        int lengthMm = Arrays.stream(SCALES_MM)
                .filter(mm -> mm / pixelMm <= area.width / 3.5)
                .max()
                .orElse(1);
        double right = area.getMaxX() - 10;
        double y = area.getMaxY() - 10;
        var bar = new Line2D.Double(right - lengthMm / pixelMm, y, right, y);
        page.stroke(bar, Color.BLACK, 4);
        page.stroke(bar, Page.TEXT, 2);
        page.label(lengthMm + " mm", right, y - 7, size, Page.TEXT, Page.Align.RIGHT);
    }

    void drawCaption(String text) {
        page.label(text, area.x + 8, area.y + 19, 14, Page.TEXT, Page.Align.LEFT);
    }

    /** Corner brackets that stand clear of the lesion, and its number. */
    void mark(Lesion lesion) {
        mark(lesion.outline().mask(), lesion.number());
    }

    void mark(Mask lesion, int number) {
        Rectangle2D box = new Rectangle2D.Double();
        Point2D centre = onScreen(lesion.grid().bounds().centre());
        box.setFrameFromDiagonal(centre, centre);
        lesion.grid().bounds().widened(1.5).corners().forEach(point -> box.add(onScreen(point)));
        double arm = Math.max(4, Math.min(box.getWidth(), box.getHeight()) / 4);
        var brackets = new Path2D.Double();
        for (int i = 0; i < 4; i++) {
            double x = i % 2 == 0 ? box.getMinX() : box.getMaxX();
            double y = i < 2 ? box.getMinY() : box.getMaxY();
            brackets.moveTo(x + (i % 2 == 0 ? arm : -arm), y);
            brackets.lineTo(x, y);
            brackets.lineTo(x, y + (i < 2 ? arm : -arm));
        }
        page.stroke(brackets, Color.BLACK, 3.5);
        page.stroke(brackets, Page.MARK, 1.8);
        // The number goes on the outer side, where there is usually air.
        boolean toLeft = box.getCenterX() < area.getCenterX() && box.getMinX() > area.x + 24;
        // On a dark disc, since a bright vessel may run there too.
        double x = toLeft ? box.getMinX() - 14 : box.getMaxX() + 14;
        var disc = new Ellipse2D.Double(x - 11, box.getCenterY() - 11, 22, 22);
        while (numbers.stream().anyMatch(disc::intersects)) {
            disc.y += 4;
        }
        numbers.add(disc.getBounds2D());
        page.fill(disc, Color.BLACK);
        page.text(String.valueOf(number), x, disc.getCenterY() + 6, 17, Page.MARK, Page.Align.CENTRE);
    }

    /** Follows the edges of the voxels of a mask that is one slice thick. */
    void drawOutline(Mask mask, Color colour) {
        Grid grid = mask.grid();
        var edges = new Path2D.Double();
        mask.indices().forEach(index -> {
            int x = grid.coordinate(index, 0);
            int y = grid.coordinate(index, 1);
            for (int[] out : new int[][] {{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
                if (!mask.has(x + out[0], y + out[1], 0)) {
                    Vector3 from = grid.position(x + (out[0] + out[1]) / 2.0, y + (out[1] + out[0]) / 2.0, 0);
                    Vector3 to = grid.position(x + (out[0] - out[1]) / 2.0, y + (out[1] - out[0]) / 2.0, 0);
                    edges.append(line(from, to), false);
                }
            }
        });
        page.stroke(edges, colour, 1.3);
    }

    void drawLine(Axes.Line axis) {
        page.stroke(line(axis.from(), axis.to()), Color.BLACK, 3.5);
        page.stroke(line(axis.from(), axis.to()), Page.AXES, 1.8);
    }

    private Line2D line(Vector3 from, Vector3 to) {
        return new Line2D.Double(onScreen(from), onScreen(to));
    }

    private Point2D onScreen(Vector3 position) {
        Vector3 offset = position.minus(corner);
        return new Point2D.Double(area.x + offset.dot(rightward) / pixelMm, area.y + offset.dot(downward) / pixelMm);
    }
}
