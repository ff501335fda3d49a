package org.biolattice.report.pictures;

import java.awt.Color;
import java.awt.Rectangle;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.report.wording.Wording;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** The findings beside the truth: all of them on a projection, and one slice as it is. */
public final class ValidationPicture {
    private static final Color TRUTH = new Color(0x5BE37D);
    private static final int PANEL_WIDTH = 564;

    private ValidationPicture() {}

    /** The truth lies on the run's whole grid, and may be empty. */
    public static Picture draw(String title, String subtitle, SearchedRun searched, Mask truth, List<Mask> findings)
            throws IOException {
        var page = new Page(
                title,
                subtitle,
                "The truth is green, and the findings are yellow. The projection leaves out the chest.");
        Grid scan = searched.run().grid();
        List<Mask> placed = findings.stream().map(finding -> finding.onto(scan)).toList();

        Volume projection = OverviewPicture.project(
                searched,
                Stream.concat(Stream.of(truth), placed.stream())
                        .filter(mask -> !mask.isEmpty())
                        .map(mask -> mask.trimmed(0))
                        .toList());
        Viewport whole = show(page, Page.BODY.x, projection, "Subtraction MIP");
        whole.drawOutline(flattened(truth, projection.grid()), TRUTH);
        for (int i = 0; i < placed.size(); i++) {
            if (!placed.get(i).isEmpty()) {
                whole.drawOutline(flattened(placed.get(i), projection.grid()), Page.MARK);
                whole.mark(findings.get(i), i + 1);
            }
        }

        int z = fullestSlice(truth, placed);
        VoxelBox block = scan.blockMatching(projection.grid()).orElseThrow();
        Volume slice = searched.run().subtraction(scan.crop(block.slices(z, z + 1)));
        Viewport cut = show(
                page,
                Page.WIDTH - Page.MARGIN - PANEL_WIDTH,
                slice,
                "Subtraction, " + Wording.slice(searched.run().reference(), z).toLowerCase(Locale.ROOT));
        cut.drawOutline(truth.onto(slice.grid()), TRUTH);
        findings.forEach(finding -> cut.drawOutline(finding.onto(slice.grid()), Page.MARK));
        return page.finish();
    }

    private static Viewport show(Page page, int x, Volume image, String caption) {
        var view = new Viewport(page, new Rectangle(x, Page.BODY.y, PANEL_WIDTH, Page.BODY.height), image.grid());
        view.show(image, Palette.grey(0, Sample.of(image).percentile(99.8)));
        view.drawCaption(caption);
        view.drawOrientation(18);
        view.drawScale(14);
        return view;
    }

    /** The mask's shadow on one slice of its own grid. */
    private static Mask flattened(Mask mask, Grid slice) {
        Grid grid = mask.grid();
        var covered = new BitSet();
        mask.indices().forEach(i -> covered.set(i % grid.stride(2)));
        int z = grid.blockMatching(slice).orElseThrow().z0();
        return Mask.of(grid.crop(grid.all().slices(z, z + 1)), covered::get).onto(slice);
    }

    /** Where the truth and the first finding meet most; else the middle of whichever there is. */
    private static int fullestSlice(Mask truth, List<Mask> findings) {
        Grid grid = truth.grid();
        Mask first = findings.isEmpty() ? truth : findings.get(0);
        return Stream.of(truth.where(first::has), truth, first)
                .filter(mask -> !mask.isEmpty())
                .findFirst()
                .map(mask -> (int) Sample.of(mask.indices().mapToDouble(i -> grid.coordinate(i, 2)))
                        .median())
                .orElse(grid.nz() / 2);
    }
}
