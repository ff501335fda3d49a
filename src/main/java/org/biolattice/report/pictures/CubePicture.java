package org.biolattice.report.pictures;

import java.awt.Rectangle;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.stream.Stream;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.ModelCard;
import org.biolattice.report.wording.Wording;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** What the network saw: the cube's three channels, each cut through its middle in three planes. */
final class CubePicture {
    private CubePicture() {}

    static Picture draw(Lesion lesion, ModelCard model) {
        MicroCube cube = lesion.cube();
        var page = new Page(
                Wording.title(lesion) + ": micro-cube",
                "Axial, coronal and sagittal cuts through the middle of the 3 × %1$d × %1$d × %1$d cube, in the scanner's signal units."
                        .formatted(cube.size()),
                model);
        var cuts = new CubeCuts(lesion, model.recipe());
        for (int channel = 0; channel < MicroCube.CHANNELS; channel++) {
            Volume values = cuts.channel(channel);
            Sample sample = Sample.of(values);
            // Variance is zero throughout where a cell holds a single voxel.
            Palette palette = channel == 0
                    ? Palette.grey(0, sample.percentile(99.9))
                    : Palette.heat(Math.min(0, sample.percentile(1)), sample.percentile(99.7));
            cuts.drawColumn(page, channel, cuts.middle(), cell -> palette.rgb(values.at(cell)));
            palette.drawBar(page, CubeCuts.barArea(channel));
        }
        drawScore(page, lesion, model, CubeCuts.BESIDE, CubeCuts.TOP);
        return page.finish();
    }

    private static void drawScore(Page page, Lesion lesion, ModelCard model, int left, int top) {
        int width = Page.WIDTH - Page.MARGIN - left;
        page.fitted("Score for " + model.reportedClass(lesion.score()), left, top - 10, 16, Page.TEXT, width);
        page.text(Wording.probability(lesion.probability()), left, top + 42, 40, Page.TEXT, Page.Align.LEFT);
        page.fill(new Rectangle(left, top + 60, width, 10), Page.RULE);
        page.fill(new Rectangle2D.Double(left, top + 60, width * lesion.probability(), 10), Page.AXES);
        if (model.classNames().size() == 2) {
            double threshold = left + width * model.threshold();
            page.stroke(new Line2D.Double(threshold, top + 55, threshold, top + 75), Page.TEXT, 1.5);
            double centre = Math.max(left + 50, Math.min(threshold, left + width - 50));
            page.tick("threshold " + Decimals.brief(model.threshold()), centre, top + 92, Page.Align.CENTRE);
        }
        double y = top + 136;
        for (String text : Stream.concat(Stream.of("Task: " + Wording.sentence(model.task())), model.limits().stream())
                .toList()) {
            y = y < Page.BODY.getMaxY() - 100 ? page.paragraph(text, left, y, 14, Page.FAINT, width) + 10 : y;
        }
    }
}
