package org.biolattice.analysis.lesion;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import org.biolattice.analysis.breast.Breasts;
import org.biolattice.analysis.breast.RunAligner;
import org.biolattice.volume.Filters;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;

/** Where a lesion may lie: the breasts back to the chest wall, without the organs behind it. */
public final class SearchRegion {
    /** Breast tissue reaches about this far behind the curve of the chest's skin, most of all toward the axilla. */
    static final double DEEPEST_MM = 30;

    private static final double SPACING_MM = 3;

    /** Heart, liver and aorta enhance at least this much, and hold a ball of this radius. */
    private static final double ORGAN_ENHANCEMENT = 0.3;

    private static final double ORGAN_RADIUS_MM = 6.1;

    /** Ribs and their vessels lie within this distance of an organ. */
    private static final double ORGAN_MARGIN_MM = 6.1;

    private SearchRegion() {}

    public static Mask of(RunAligner.Aligned aligned) throws IOException {
        Breasts breasts = aligned.run().breasts();
        Mask thorax = thorax(
                        Resampling.coarsen(aligned.pre(), SPACING_MM),
                        Resampling.coarsen(aligned.post(), SPACING_MM),
                        breasts)
                .onto(breasts.grid());
        return Mask.of(breasts.grid(), i -> !thorax.has(i) && breasts.behindChestMm(i) < DEEPEST_MM);
    }

    /** The enhancing organs, and everything behind them. */
    private static Mask thorax(Volume coarsePre, Volume coarsePost, Breasts breasts) {
        Volume pre = Filters.gaussian(coarsePre, SPACING_MM);
        Volume post = Filters.gaussian(coarsePost, SPACING_MM);
        Grid grid = pre.grid();
        IntToDoubleFunction behindChestMm =
                i -> breasts.behindChestMm(Math.max(0, breasts.grid().indexAt(grid.position(i))));
        // The back face is repeated, so that an organ that the field of view cuts keeps its bulk.
        Grid extended = grid.crop(new VoxelBox(0, 0, 0, grid.nx(), grid.ny() + 4, grid.nz()));
        IntUnaryOperator within = i -> grid.index(
                extended.coordinate(i, 0),
                Math.min(grid.ny() - 1, extended.coordinate(i, 1)),
                extended.coordinate(i, 2));
        Mask enhancing = Mask.of(grid, i -> post.at(i) > (1 + ORGAN_ENHANCEMENT) * pre.at(i))
                .where(i -> {
                    double depthMm = behindChestMm.applyAsDouble(i);
                    return depthMm > 0 && Double.isFinite(depthMm);
                });
        Mask organs = Mask.of(grid, i -> false);
        for (Mask part : Mask.of(extended, i -> enhancing.has(within.applyAsInt(i)))
                .opened(ORGAN_RADIUS_MM)
                .components()) {
            Mask placed = part.onto(grid);
            if (placed.indices()
                            .mapToDouble(behindChestMm)
                            .filter(Double::isFinite)
                            .average()
                            .orElse(0)
                    > DEEPEST_MM) {
                organs = organs.or(placed);
            }
        }
        int[] front = new int[grid.nx() * grid.nz()];
        Arrays.fill(front, grid.ny());
        IntUnaryOperator column = i -> grid.coordinate(i, 2) * grid.nx() + grid.coordinate(i, 0);
        organs.dilated(ORGAN_MARGIN_MM)
                .indices()
                .forEach(i ->
                        front[column.applyAsInt(i)] = Math.min(front[column.applyAsInt(i)], grid.coordinate(i, 1)));
        return Mask.of(grid, i -> grid.coordinate(i, 1) >= front[column.applyAsInt(i)]);
    }
}
