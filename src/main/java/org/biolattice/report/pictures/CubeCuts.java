package org.biolattice.report.pictures;

import java.awt.Rectangle;
import java.util.List;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.volume.Grid;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Plane;
import org.biolattice.volume.Volume;

/** A lesion's cube where it lies in the patient, and the layout of its cuts: a column a channel, and a row a plane. */
final class CubeCuts {
    static final int TOP = Page.BODY.y + 28;
    static final int COLUMN_WIDTH = 288;
    /** Where the room beside the cuts begins. */
    static final int BESIDE = Page.MARGIN + MicroCube.CHANNELS * COLUMN_WIDTH + 16;

    private static final int TILE = 204;
    private static final int GAP = 8;
    private static final List<String> CHANNELS = List.of("Maximum of post", "Variance of post", "Mean of post − pre");

    /** Colours one cell. */
    interface Shader {
        int rgb(int cell);
    }

    private final MicroCube cube;
    private final Grid lattice;

    CubeCuts(Lesion lesion, Recipe recipe) {
        cube = lesion.cube();
        Grid scan = lesion.run().grid();
        PatientBox bounds =
                scan.crop(recipe.crop(lesion.outline().block(), scan)).bounds();
        lattice = Grid.of(
                axis -> cube.size(),
                bounds.min(),
                axis -> Plane.AXIAL
                        .axis(axis)
                        .times(bounds.max().minus(bounds.min()).get(axis) / cube.size()));
    }

    Volume channel(int channel) {
        return new Volume(lattice, cube.channel(channel));
    }

    int middle() {
        return lattice.index(cube.size() / 2, cube.size() / 2, cube.size() / 2);
    }

    /** The axial, coronal and sagittal cuts through one cell. */
    void drawColumn(Page page, int channel, int through, Shader shader) {
        int left = Page.MARGIN + channel * COLUMN_WIDTH;
        page.text(CHANNELS.get(channel), left, TOP - 10, 16, Page.TEXT, Page.Align.LEFT);
        for (int row = 0; row < 3; row++) {
            int across = 2 - row;
            int[] order = {across == 0 ? 1 : 0, across == 2 ? 1 : 2, across};
            int first = lattice.coordinate(through, across) * lattice.stride(across);
            Grid cut = Grid.of(
                    axis -> axis == 2 ? 1 : cube.size(), lattice.position(first), axis -> lattice.step(order[axis]));
            var view = new Viewport(page, new Rectangle(left, TOP + row * (TILE + GAP), TILE, TILE), cut);
            view.show(
                    new Volume(cut),
                    (value, at) -> shader.rgb(first
                            + at % cube.size() * lattice.stride(order[0])
                            + at / cube.size() * lattice.stride(order[1])));
            view.drawOrientation(12);
            view.drawScale(11);
        }
    }

    /** For a colour bar to the right of a column. */
    static Rectangle barArea(int channel) {
        return new Rectangle(Page.MARGIN + channel * COLUMN_WIDTH + TILE + GAP, TOP, 14, 3 * TILE + 2 * GAP);
    }
}
