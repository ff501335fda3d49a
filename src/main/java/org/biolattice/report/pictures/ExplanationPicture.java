package org.biolattice.report.pictures;

import java.awt.Color;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.Explanation;
import org.biolattice.model.ModelCard;
import org.biolattice.report.wording.Wording;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** The model's evidence, in colour over the cube's three channels in grey. */
final class ExplanationPicture {
    /** Blue and orange, which readers who confuse red and green can tell apart. */
    private static final int AGAINST = 0x2E9BFF;

    private static final int FOR = 0xFF8A1F;
    private static final double STRONGEST_TINT = 0.7;

    private ExplanationPicture() {}

    static Picture draw(Lesion lesion, Explanation explanation, ModelCard model) {
        var page = new Page(
                Wording.title(lesion) + ": explanation",
                "Axial, coronal and sagittal cuts through the strongest evidence, by "
                        + explanation.method().label() + ".",
                model);
        var cuts = new CubeCuts(lesion, model.recipe());
        int peak = explanation.peak();
        for (int channel = 0; channel < MicroCube.CHANNELS; channel++) {
            Volume values = cuts.channel(channel);
            Palette grey = Palette.grey(0, Sample.of(values).percentile(99.7));
            cuts.drawColumn(page, channel, peak, cell -> {
                float evidence = explanation.values()[cell];
                return Palette.mix(
                        grey.rgb(values.at(cell)), evidence > 0 ? FOR : AGAINST, STRONGEST_TINT * Math.abs(evidence));
            });
        }
        new Palette(-1, 1, new int[] {AGAINST, 0x30343A, FOR}).drawBar(page, CubeCuts.barArea(MicroCube.CHANNELS - 1));
        String reported = "\"" + model.reportedClass(lesion.score()) + "\"";
        int width = Page.WIDTH - Page.MARGIN - CubeCuts.BESIDE;
        String score = Wording.sentence(Wording.score(lesion, model));
        double y = page.paragraph(score, CubeCuts.BESIDE, CubeCuts.TOP + 14, 16, Page.TEXT, width) + 14;
        y = page.paragraph("Orange speaks for " + reported + ".", CubeCuts.BESIDE, y, 16, new Color(FOR), width) + 4;
        y = page.paragraph("Blue speaks against it.", CubeCuts.BESIDE, y, 16, new Color(AGAINST), width) + 14;
        page.paragraph(
                "The map is scaled to its own strongest value, and is the same over each channel. It shows where the model looked, not whether the model is right.",
                CubeCuts.BESIDE,
                y,
                14,
                Page.FAINT,
                width);
        return page.finish();
    }
}
