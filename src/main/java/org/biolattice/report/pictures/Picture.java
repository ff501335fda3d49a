package org.biolattice.report.pictures;

import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.model.ModelCard;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * A finished picture, with three bytes a pixel in the order blue, green, red.
 *
 * @param lesion the number of the lesion that it shows; absent for an overview
 */
public record Picture(
        String title, BufferedImage image, @Nullable Integer lesion) {

    /** The overview of each run, then each lesion's slice, kinetics and cube, and last each lesion's explanation. */
    public static List<Picture> of(Analysis analysis) throws IOException {

        if (analysis.runs().isEmpty()) {
            return List.of(OverviewPicture.withoutImages(analysis));
        }
        List<ParallelTasks.Task<Picture>> drawings = new ArrayList<>();
        ModelCard model = analysis.model();
        List<Picture> pictures = new ArrayList<>();
        for (SearchedRun run : analysis.runs()) {
            // It fills the cores by itself.
            pictures.add(OverviewPicture.draw(analysis, run));
        }
        for (Lesion lesion : analysis.lesions()) {
            drawings.add(() -> SlicePicture.draw(lesion, model).showing(lesion));
            drawings.add(() -> KineticsPicture.draw(lesion, model).showing(lesion));
            drawings.add(() -> CubePicture.draw(lesion, model).showing(lesion));
        }
        for (Lesion lesion : analysis.lesions()) {
            Optional.ofNullable(lesion.explanation())
                    .ifPresent(explanation -> drawings.add(() ->
                            ExplanationPicture.draw(lesion, explanation, model).showing(lesion)));
        }
        pictures.addAll(ParallelTasks.all(drawings));
        return pictures;
    }

    private Picture showing(Lesion shown) {
        return new Picture(title, image, shown.number());
    }

    /** The first four pictures on one sheet, as PNG. */
    public static void writeSummary(List<Picture> pictures, OutputStream out) throws IOException {
        int count = Math.min(4, pictures.size());
        var sheet = new BufferedImage(
                Math.min(2, count) * Page.WIDTH, (count + 1) / 2 * Page.HEIGHT, BufferedImage.TYPE_3BYTE_BGR);
        for (int i = 0; i < count; i++) {
            sheet.getRaster()
                    .setDataElements(
                            i % 2 * Page.WIDTH,
                            i / 2 * Page.HEIGHT,
                            pictures.get(i).image().getRaster());
        }
        writePng(sheet, out);
    }

    /** An overview without its lettering, for where the findings are given as text. */
    public static BufferedImage projectionIn(BufferedImage overview) {
        Rectangle area = OverviewPicture.PROJECTION;
        var projection = new BufferedImage(area.width, area.height, BufferedImage.TYPE_3BYTE_BGR);
        projection.createGraphics().drawImage(overview, -area.x, -area.y, null);
        return projection;
    }

    /** The plane that a run's overview shows. */
    public static Grid projectionOf(Analysis analysis, SearchedRun searched) {
        VoxelBox block = OverviewPicture.projected(
                searched,
                OverviewPicture.lesionsIn(analysis, searched).stream()
                        .map(lesion -> lesion.outline().mask())
                        .toList());
        return searched.run().grid().crop(block.slices(block.z0(), block.z0() + 1));
    }

    /** Where a point of {@link #projectionIn} lies in that plane, given as shares of the picture's width and height. */
    public static Vector3 placeInProjection(Grid plane, double across, double down) {
        Rectangle area = OverviewPicture.PROJECTION;
        Grid shown = plane.turnedToward(Plane.of(plane)::axis);
        double pixelMm =
                Math.max(shown.nx() * shown.spacingMm(0) / area.width, shown.ny() * shown.spacingMm(1) / area.height);
        return shown.position(
                (shown.nx() - 1) / 2.0 + (across - 0.5) * area.width * pixelMm / shown.spacingMm(0),
                (shown.ny() - 1) / 2.0 + (down - 0.5) * area.height * pixelMm / shown.spacingMm(1),
                0);
    }

    /** For pictures of which there may be thousands. */
    public void writeJpeg(OutputStream out) throws IOException {
        out.write(Rendering.encode(image, "jpeg", 90));
    }

    static void writePng(BufferedImage image, OutputStream out) throws IOException {
        out.write(Rendering.encode(image, "png", 100));
    }

    /** Red, green and blue for each pixel, row by row. */
    public byte[] rgb() {
        byte[] rgb =
                ((DataBufferByte) image.getRaster().getDataBuffer()).getData().clone();
        for (int i = 0; i < rgb.length; i += 3) {
            byte blue = rgb[i];
            rgb[i] = rgb[i + 2];
            rgb[i + 2] = blue;
        }
        return rgb;
    }
}
