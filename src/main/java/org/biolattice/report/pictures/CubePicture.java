package org.biolattice.report.pictures;

import java.awt.Rectangle;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.analysis.Lesion;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.ModelCard;
import org.biolattice.report.wording.Wording;
import org.biolattice.volume.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** What the network saw: the cube's three channels, each cut through its middle in three planes. */
final class CubePicture {
    private static final int TILE = 204;
    private static final int GAP = 8;
    private static final int COLUMN_WIDTH = 288;
    private static final List<String> CHANNELS = List.of("Maximum of post", "Variance of post", "Mean of post − pre");

    private CubePicture() {}

    static Picture draw(Lesion lesion, ModelCard model) {
        MicroCube cube = lesion.cube();
        var page = new Page(
                Wording.title(lesion) + ": micro-cube",
                "Axial, coronal and sagittal cuts through the middle of the 3 × %1$d × %1$d × %1$d cube, in the scanner's signal units."
                        .formatted(cube.size()),
                model);
        Grid scan = lesion.run().grid();
        PatientBox bounds =
                scan.crop(model.recipe().crop(lesion.outline().block(), scan)).bounds();
        Grid lattice = Grid.of(
                axis -> cube.size(),
                bounds.min(),
                axis -> Plane.AXIAL
                        .axis(axis)
                        .times(bounds.max().minus(bounds.min()).get(axis) / cube.size()));
        int top = Page.BODY.y + 28;
        for (int channel = 0; channel < MicroCube.CHANNELS; channel++) {
            var values = new Volume(
                    lattice,
                    Arrays.copyOfRange(
                            cube.values(), channel * lattice.voxelCount(), (channel + 1) * lattice.voxelCount()));
            Sample sample = Sample.of(values);
            // Variance is zero throughout where a cell holds a single voxel.
            Palette palette = channel == 0
                    ? Palette.grey(0, sample.percentile(99.9))
                    : Palette.heat(Math.min(0, sample.percentile(1)), sample.percentile(99.7));
            int left = Page.MARGIN + channel * COLUMN_WIDTH;
            page.text(CHANNELS.get(channel), left, top - 10, 16, Page.TEXT, Page.Align.LEFT);
            for (int row = 0; row < 3; row++) {
                Volume cut = middleCut(values, 2 - row);
                var view = new Viewport(page, new Rectangle(left, top + row * (TILE + GAP), TILE, TILE), cut.grid());
                view.show(cut, (value, cell) -> palette.rgb(cut.at(cell)));
                view.drawOrientation(12);
                view.drawScale(11);
            }
            palette.drawBar(page, new Rectangle(left + TILE + GAP, top, 14, 3 * TILE + 2 * GAP));
        }
        drawScore(page, lesion, model, Page.MARGIN + 3 * COLUMN_WIDTH + 16, top);
        return page.finish();
    }

    private static Volume middleCut(Volume cube, int across) {
        int middle = cube.grid().nx() / 2;
        Volume slab = cube.read(VoxelBox.of(
                axis -> axis == across ? middle : 0,
                axis -> axis == across ? middle + 1 : cube.grid().nx()));
        int[] order = {across == 0 ? 1 : 0, across == 2 ? 1 : 2, across};
        return new Volume(
                Grid.of(
                        axis -> slab.grid().size(order[axis]),
                        slab.grid().origin(),
                        axis -> slab.grid().step(order[axis])),
                slab.voxels());
    }

    private static void drawScore(Page page, Lesion lesion, ModelCard model, int left, int top) {
        int width = Page.WIDTH - Page.MARGIN - left;
        page.fitted("Score for " + model.positiveClass(), left, top - 10, 16, Page.TEXT, width);
        page.text(Wording.probability(lesion.probability()), left, top + 42, 40, Page.TEXT, Page.Align.LEFT);
        page.fill(new Rectangle(left, top + 60, width, 10), Page.RULE);
        page.fill(new Rectangle2D.Double(left, top + 60, width * lesion.probability(), 10), Page.AXES);
        double threshold = left + width * model.threshold();
        page.stroke(new Line2D.Double(threshold, top + 55, threshold, top + 75), Page.TEXT, 1.5);
        page.text(
                "threshold " + Decimals.brief(model.threshold()),
                Math.max(left + 50, Math.min(threshold, left + width - 50)),
                top + 92,
                13,
                Page.FAINT,
                Page.Align.CENTRE);
        double y = top + 136;
        for (String text : Stream.concat(Stream.of("Task: " + Wording.sentence(model.task())), model.limits().stream())
                .toList()) {
            y = y < Page.BODY.getMaxY() - 100 ? page.paragraph(text, left, y, 14, Page.FAINT, width) + 10 : y;
        }
    }
}
