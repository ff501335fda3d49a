package org.biolattice.report.pictures;

import java.awt.Rectangle;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.volume.Sample;

/** Many cubes on one picture, to check by eye that each is centred on something that enhances. */
public final class ContactSheet {
    private static final int COLUMNS = 6;
    public static final int CUBES_PER_SHEET = COLUMNS * 5;
    private static final int TILE = 90;
    private static final int CELL_WIDTH = 192;
    private static final int CELL_HEIGHT = 132;

    /** The warning is empty if there is none. */
    public record Item(String patientId, MicroCube cube, String warning) {}

    private ContactSheet() {}

    public static void writePng(List<Item> items, String title, Recipe recipe, OutputStream out) throws IOException {
        var page = new Page(
                title,
                "The middle axial cut of each cube: the maximum of post in grey, and the mean of post − pre in colour, up to the same value.",
                "Anterior is up, and the patient's left is on the right. Woven with " + recipe.describe() + ".");
        for (int i = 0; i < items.size(); i++) {
            draw(page, items.get(i), Page.MARGIN + i % COLUMNS * CELL_WIDTH, Page.BODY.y + i / COLUMNS * CELL_HEIGHT);
        }
        Picture.writePng(page.finish().image(), out);
    }

    private static void draw(Page page, Item item, int left, int top) {
        MicroCube cube = item.cube();
        int size = cube.size();
        double brightest = Sample.of(
                        IntStream.range(0, size * size).mapToDouble(i -> cube.at(0, size / 2, i / size, i % size)))
                .percentile(99.5);
        // On the signal's own scale, a box that does not enhance stays dark.
        List<Palette> palettes = List.of(Palette.grey(0, brightest), Palette.heat(0, brightest));
        for (int side = 0; side < 2; side++) {
            Palette palette = palettes.get(side);
            int channel = 2 * side;
            page.paint(
                    new Rectangle(left + side * (TILE + 2), top, TILE, TILE),
                    (x, y) -> palette.rgb(cube.at(channel, size / 2, y * size / TILE, x * size / TILE)));
        }
        page.fitted(item.patientId(), left, top + TILE + 16, 14, Page.TEXT, 2 * TILE);
        if (!item.warning().isEmpty()) {
            page.stroke(new Rectangle(left, top, 2 * TILE + 2, TILE), Page.MARK, 2);
            page.fitted(item.warning(), left, top + TILE + 32, 13, Page.MARK, 2 * TILE);
        }
    }
}
