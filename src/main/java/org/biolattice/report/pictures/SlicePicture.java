package org.biolattice.report.pictures;

import java.awt.Rectangle;
import java.io.IOException;
import java.util.List;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.model.ModelCard;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** A lesion on the slice of its long axis: in place on the post-contrast image, and close up on the subtraction. */
final class SlicePicture {
    private static final int PANEL = 564;

    private SlicePicture() {}

    static Picture draw(Lesion lesion, ModelCard model) throws IOException {
        AlignedRun run = lesion.run();
        int z = lesion.axes().slice();
        String place = Wording.slice(run.reference(), z) + " of "
                + run.reference().label() + ". Centre at " + Wording.position(lesion.centroid()) + ".";
        var page = new Page(Wording.title(lesion) + ": " + Wording.kind(lesion), place, model);

        Volume post = run.read(1, run.grid().crop(run.grid().all().slices(z, z + 1)));
        var whole = new Viewport(page, new Rectangle(Page.BODY.x, Page.BODY.y, PANEL, PANEL), post.grid());
        double white = Math.max(
                Sample.of(post).percentile(99.5),
                1.4 * lesion.kinetics().meanSignals().get(1));
        whole.show(post, Palette.grey(0, white));
        whole.drawCaption("First post-contrast");
        whole.mark(lesion);

        Volume subtraction = run.subtraction(Viewport.closeUp(lesion, z));
        var close = new Viewport(
                page, new Rectangle(Page.WIDTH - Page.MARGIN - PANEL, Page.BODY.y, PANEL, PANEL), subtraction.grid());
        close.show(subtraction, Palette.grey(0, 1.05 * Sample.of(subtraction).percentile(99.8)));
        close.drawCaption("Subtraction");
        close.drawOutline(lesion.outline().mask().onto(subtraction.grid()), Page.MARK);
        close.drawLine(lesion.axes().longAxis());
        close.drawLine(lesion.axes().shortAxis());
        for (Viewport view : List.of(whole, close)) {
            view.drawOrientation(18);
            view.drawScale(14);
        }

        int y = Page.BODY.y + PANEL + 36;
        page.figure("Long × short axis", Wording.axes(lesion), Page.MARGIN, y);
        page.figure("Volume", LesionMeasures.VOLUME.shownFor(lesion), Page.MARGIN + 200, y);
        page.figure("Functional volume", LesionMeasures.FTV.shownFor(lesion), Page.MARGIN + 360, y);
        page.figure("Kinetics", Wording.curve(lesion), Page.MARGIN + 588, y);
        page.figure("Placed by", Wording.source(lesion), Page.MARGIN + 930, y);
        return page.finish();
    }
}
