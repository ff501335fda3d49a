package org.biolattice.report.pictures;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.Lesion;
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
        List<Picture> pictures = new ArrayList<>();
        if (analysis.runs().isEmpty()) {
            return List.of(OverviewPicture.withoutImages(analysis));
        }
        for (Analysis.SearchedRun run : analysis.runs()) {
            pictures.add(OverviewPicture.draw(analysis, run));
        }
        for (Lesion lesion : analysis.lesions()) {
            Stream.of(
                            SlicePicture.draw(lesion, analysis.model()),
                            KineticsPicture.draw(lesion, analysis.model()),
                            CubePicture.draw(lesion, analysis.model()))
                    .forEach(picture -> pictures.add(new Picture(picture.title(), picture.image(), lesion.number())));
        }
        for (Lesion lesion : analysis.lesions()) {
            if (lesion.explanation() != null) {
                Picture picture = ExplanationPicture.draw(lesion, lesion.explanation(), analysis.model());
                pictures.add(new Picture(picture.title(), picture.image(), lesion.number()));
            }
        }
        return pictures;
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

    static void writePng(BufferedImage image, OutputStream out) throws IOException {
        out.write(Rendering.encode(image, "png", 100));
    }

    /** Red, green and blue for each pixel, row by row. */
    public byte[] rgb() {
        return (byte[]) image.getRaster().getDataElements(0, 0, image.getWidth(), image.getHeight(), null);
    }
}
