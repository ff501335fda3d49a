package org.biolattice.report.pictures;

import java.awt.Color;
import java.awt.Rectangle;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.checks.Check;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** The subtraction's maximum intensity projection, with every finding marked and listed. */
final class OverviewPicture {
    private static final Color BREAST = new Color(0x66, 0x99, 0xFF, 110);
    private static final Color GLAND = new Color(0x66, 0xDD, 0x88, 90);
    private static final int LIST_WIDTH = 300;
    private static final int MAX_LISTED = 6;
    private static final int SLICES_AT_ONCE = 24;

    static final Rectangle PROJECTION =
            new Rectangle(Page.BODY.x, Page.BODY.y, Page.BODY.width - LIST_WIDTH - Page.MARGIN, Page.BODY.height);

    private OverviewPicture() {}

    static Picture draw(Analysis analysis, SearchedRun searched) throws IOException {
        AlignedRun run = searched.run();
        var page = new Page(
                "Overview",
                "Subtraction MIP, %s: %s minus %s. The chest is left out. Blue and green: breast and gland in one slice."
                        .formatted(
                                Plane.of(run.grid()).label(),
                                run.phases().get(run.searchPhase()).label(),
                                run.phases().get(0).label()),
                analysis.model());
        List<Lesion> own = lesionsIn(analysis, searched);
        Volume projection = project(
                searched, own.stream().map(lesion -> lesion.outline().mask()).toList());
        var view = new Viewport(page, PROJECTION, projection.grid());
        Sample values = Sample.of(
                Sample.thinned(projection.grid()).mapToDouble(projection::at).filter(value -> value > 0));
        // The projection of noise is a grey floor, which is taken off.
        view.show(
                projection,
                Palette.grey(0.6 * values.percentile(10), Math.max(values.percentile(99.7), 3 * values.median())));
        view.drawOrientation(20);
        view.drawScale(15);
        drawAnatomy(view, searched, own, projection.grid());
        own.forEach(view::mark);
        list(page, analysis);
        return page.finish();
    }

    /** In the first finding's slice, or else the middle one. Projected, the gland would fill the breast. */
    private static void drawAnatomy(Viewport view, SearchedRun searched, List<Lesion> lesions, Grid projection) {
        Grid scan = searched.run().grid();
        double slice =
                lesions.isEmpty() ? scan.nz() / 2.0 : lesions.get(0).axes().slice();
        Grid cut = projection.shifted(
                scan.stepZ().times(slice - scan.locate(projection.origin()).z()));
        BiConsumer<Mask, Color> draw =
                (tissue, colour) -> view.drawOutline(Mask.of(projection, tissue.onto(cut)::has), colour);
        draw.accept(searched.anatomy().bothBreasts(), BREAST);
        draw.accept(searched.anatomy().bothBreasts().and(searched.anatomy().gland()), GLAND);
    }

    static Picture withoutImages(Analysis analysis) {
        var page = new Page(
                "Study " + analysis.status().label(),
                "It was not analysed, so nothing is known about lesions.",
                analysis.model());
        page.paragraph(
                Wording.sentence(analysis.reason()), Page.MARGIN, Page.BODY.y + 60, 24, Page.TEXT, Page.BODY.width);
        return page.finish();
    }

    static List<Lesion> lesionsIn(Analysis analysis, SearchedRun searched) {
        return analysis.lesions().stream()
                .filter(lesion -> lesion.run().equals(searched.run()))
                .toList();
    }

    /** The block of the scan that holds the search region, and these lesions wherever they lie. */
    static VoxelBox projected(SearchedRun searched, List<Mask> lesions) {
        Grid scan = searched.run().grid();
        Mask region = searched.region();
        List<Vector3> shown =
                new ArrayList<>((region.isEmpty() ? scan : region.grid().crop(region.block()))
                        .bounds()
                        .widened(5)
                        .corners());
        lesions.forEach(lesion -> shown.addAll(lesion.grid().bounds().corners()));
        return scan.voxelsIn(PatientBox.around(shown));
    }

    static Volume project(SearchedRun searched, List<Mask> lesions) throws IOException {
        Grid scan = searched.run().grid();
        Mask region = searched.region();
        VoxelBox block = projected(searched, lesions);
        var projection = new Volume(scan.crop(block.slices(block.z0(), block.z0() + 1)));
        float[] brightest = projection.voxels();
        for (int first = block.z0(); first < block.z1(); first += SLICES_AT_ONCE) {
            Grid slab = scan.crop(block.slices(first, Math.min(block.z1(), first + SLICES_AT_ONCE)));

            Mask visible = lesions.stream().map(lesion -> lesion.onto(slab)).reduce(region.onto(slab), Mask::or);
            Volume subtraction = searched.run().subtraction(slab);
            visible.forEachRun((from, end) -> {
                for (int i = from, at = from % brightest.length; i < end; i++, at++) {
                    brightest[at] = subtraction.at(i) > brightest[at] ? subtraction.at(i) : brightest[at];
                }
            });
        }
        return projection;
    }

    private static void list(Page page, Analysis analysis) {
        double x = Page.WIDTH - Page.MARGIN - LIST_WIDTH;
        double y = page.paragraph(Wording.sentence(analysis.reason()), x, Page.BODY.y + 18, 18, Page.TEXT, LIST_WIDTH)
                + 14;
        for (Lesion lesion : analysis.lesions().stream().limit(MAX_LISTED).toList()) {
            page.text(String.valueOf(lesion.number()), x, y, 18, Page.MARK, Page.Align.LEFT);
            String title =
                    Wording.breast(lesion) + " " + lesion.outline().kind().label();
            page.fitted(title + ", " + Wording.axes(lesion), x + 22, y, 17, Page.TEXT, LIST_WIDTH - 22);
            String details = LesionMeasures.VOLUME.shownFor(lesion) + ", " + Wording.curve(lesion);
            page.fitted(details, x + 22, y + 22, 14, Page.FAINT, LIST_WIDTH - 22);
            page.fitted(Wording.score(lesion, analysis.model()), x + 22, y + 42, 14, Page.FAINT, LIST_WIDTH - 22);
            y += 76;
        }
        if (analysis.lesions().size() > MAX_LISTED) {
            y = page.paragraph("The report lists the others.", x, y, 14, Page.TEXT, LIST_WIDTH);
        }
        List<Check> warnings = analysis.checks().stream().filter(Check::warns).toList();
        if (!warnings.isEmpty()) {
            String names = warnings.stream().map(Check::name).distinct().collect(Collectors.joining(", "));
            page.paragraph("Warnings, explained in the report: " + names, x, y + 6, 14, Page.MARK, LIST_WIDTH);
        }
    }
}
