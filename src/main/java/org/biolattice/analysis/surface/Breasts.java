package org.biolattice.analysis.surface;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * Where the breasts are, from the outline of the body alone, so that fat suppression and the scan plane do not matter.
 * They are what stands in front of the smooth curve of the chest.
 */
public final class Breasts {
    /** A chest curves about this tightly from side to side, and much less from head to foot. */
    private static final double CHEST_ACROSS_RADIUS_MM = 130;

    private static final double CHEST_ALONG_RADIUS_MM = 300;

    /** The curve rests on the deepest skin, so it is kept off the steep flanks, where they are in view. */
    private static final double FLANK_MM = 21;

    /** A pit as narrow as this is a column that slipped through dim skin. */
    private static final double PIT_RADIUS_MM = 3;

    /** Less than this in front of the chest is a fold or a shoulder. */
    private static final double LEAST_BULGE_MM = 15;

    /** A breast begins where the skin leaves the curve of the chest by this much. */
    private static final double FOOT_MM = 6;

    /** A nose or a kneecap stands out less than this. */
    private static final double LEAST_BREAST_MM = 30;

    /** Nipples lie further apart than this; two tips that are closer belong to one breast. */
    private static final double LEAST_NIPPLE_DISTANCE_MM = 100;

    /** A breast and the chest behind it do not fit in a smaller square. */
    private static final double MAX_WINDOW_MM = 105;

    private final Grid grid;
    private final DepthMap skin;
    private final DepthMap chest;
    private final List<Vector3> tips = new ArrayList<>();
    private final boolean joinedBySternum;
    private final @Nullable Side statedSide;

    /**
     * @param smoothPre the pre-contrast volume in patient order, smoothed over about a millimetre
     * @param statedSide what the headers say, which settles the side when only one breast is seen
     */
    public Breasts(Volume smoothPre, @Nullable Side statedSide) throws IOException {
        this(isWindow(smoothPre.grid()) ? DepthMap.flat(smoothPre.grid(), 0) : Skin.of(smoothPre), statedSide);
    }

    private Breasts(DepthMap skin, @Nullable Side statedSide) {
        this.grid = skin.grid();
        this.statedSide = statedSide;
        this.skin = skin;
        chest = isWindow(grid)
                ? DepthMap.flat(grid, grid.ny() * grid.spacingMm(1))
                : skin.withoutRim(isWide() ? FLANK_MM : 0)
                        .withoutPits(PIT_RADIUS_MM)
                        .sweptFromBehind(CHEST_ACROSS_RADIUS_MM, CHEST_ALONG_RADIUS_MM);
        tip(position -> !isWindow(grid)).ifPresent(tips::add);
        if (!tips.isEmpty()) {
            tip(position -> Math.abs(position.x() - tips.get(0).x()) > LEAST_NIPPLE_DISTANCE_MM)
                    .filter(this::isSeparatedFromFirstTip)
                    .ifPresent(tips::add);
        }
        int between =
                tips.size() == 2 ? grid.indexAt(tips.get(0).plus(tips.get(1)).times(0.5)) : -1;
        joinedBySternum =
                between >= 0 && !Float.isNaN(skin.at(grid.coordinate(between, 0), grid.coordinate(between, 2)));
    }

    /** Whether the scan is a cut-out around a lesion. All of it is then taken to lie in one breast. */
    public static boolean isWindow(Grid scan) {
        return IntStream.range(0, 3)
                        .filter(axis -> scan.size(axis) * scan.spacingMm(axis) > MAX_WINDOW_MM)
                        .count()
                < 2;
    }

    /** The same woman, by a better outline of her body. */
    public Breasts withSkin(DepthMap better) {
        return new Breasts(better, statedSide);
    }

    public Grid grid() {
        return grid;
    }

    /** Two bulges on one body: an outline that no other MR examination has. */
    public boolean areUnmistakable() {
        return joinedBySternum;
    }

    public Side sideOf(Vector3 position) {
        if (tips.size() == 2) {
            return position.x() > (tips.get(0).x() + tips.get(1).x()) / 2 ? Side.LEFT : Side.RIGHT;
        }
        // One bulge in a wide field, as after a mastectomy, still has a midline near the scanner's.
        boolean wide = isWide();
        if (!wide && statedSide != null) {
            return statedSide;
        }
        return (wide || tips.isEmpty() ? position : tips.get(0)).x() > 0 ? Side.LEFT : Side.RIGHT;
    }

    /** The voxels of any grid that {@link #sideOf} puts on one side. */
    public Mask voxelsOn(Side side, Grid target) {
        return Mask.ofHalfSpace(target, position -> sideOf(position) == side);
    }

    /**
     * One bulge that ends above and below, on a body that goes on past the side of the scan. A head has air at both sides,
     * and a limb does not end.
     */
    public boolean isOneBreastOnAChest() {
        if (tips.size() != 1) {
            return false;
        }
        Vector3 tip = grid.locate(tips.get(0));
        int x = (int) Math.round(tip.x());
        int z = (int) Math.round(tip.z());
        return chest.at(x, z) > skin.at(x, z) + LEAST_BREAST_MM
                && standsFree(tips.get(0), 0)
                && !Float.isNaN(skin.at(x, 0))
                && !Float.isNaN(skin.at(x, grid.nz() - 1))
                && !(Float.isNaN(skin.at(0, z)) && Float.isNaN(skin.at(grid.nx() - 1, z)));
    }

    /** The smooth curve of the chest's skin, which passes behind the breasts. */
    public DepthMap chestCurve() {
        return chest;
    }

    /** What lies behind the skin. */
    public Mask body() {
        return skin.between(0, Double.POSITIVE_INFINITY);
    }

    /** The frontmost point of each breast, where the nipple of a hanging breast is. */
    public List<Vector3> nipples() {
        return List.copyOf(tips);
    }

    public Optional<Vector3> nippleOn(Side side) {
        return tips.stream().filter(tip -> sideOf(tip) == side).findFirst();
    }

    /** The columns, from front to back, in which one breast stands out from the curve of the chest. */
    public Mask columnsOf(Side side) {
        Optional<Vector3> nipple = nippleOn(side);
        if (nipple.isEmpty()) {
            return Mask.empty(grid);
        }
        Grid face = grid.crop(new VoxelBox(0, 0, 0, grid.nx(), 1, grid.nz()));
        Vector3 tip = grid.locate(nipple.get());
        int seed = face.index((int) Math.round(tip.x()), 0, (int) Math.round(tip.z()));
        Mask footprint = Mask.of(face, i -> chest.depthsMm()[i] - skin.depthsMm()[i] > FOOT_MM)
                .and(voxelsOn(side, face))
                .connectedTo(Mask.of(face, i -> i == seed));
        return footprint.extrudedAlongY(grid);
    }

    /** How many breasts stand out from the chest. */
    public int count() {
        return tips.size();
    }

    /** How far a voxel lies behind the curve of the chest's skin; negative in the breasts, infinite off the body. */
    public double behindChestMm(int index) {
        int x = grid.coordinate(index, 0);
        int z = grid.coordinate(index, 2);
        double depthMm = grid.coordinate(index, 1) * grid.spacingMm(1);
        return depthMm >= skin.at(x, z) && !Float.isNaN(chest.at(x, z))
                ? depthMm - chest.at(x, z)
                : Double.POSITIVE_INFINITY;
    }

    /** Two breasts with this much air in front of them. Seen from behind, the flanks make two bulges too, but the scan cuts those off. */
    public boolean areTwoThatStandFree(double airMm) {
        return joinedBySternum && tips.stream().allMatch(tip -> standsFree(tip, airMm));
    }

    private boolean standsFree(Vector3 position, double airMm) {
        Vector3 tip = grid.locate(position);
        int x = (int) Math.round(tip.x());
        int z = (int) Math.round(tip.z());
        IntPredicate recedes = level -> !(skin.at(x, level) < skin.at(x, z) + LEAST_BULGE_MM);
        return skin.at(x, z) >= airMm
                && IntStream.range(0, z).anyMatch(recedes)
                && IntStream.range(z, grid.nz()).anyMatch(recedes);
    }

    /** Whether the field of view reaches from flank to flank. */
    private boolean isWide() {
        return grid.nx() * grid.spacingMm(0) > 2.4 * LEAST_NIPPLE_DISTANCE_MM;
    }

    /** The centre of the frontmost columns that bulge, among those allowed. */
    private Optional<Vector3> tip(Predicate<Vector3> allowed) {
        List<Vector3> bulging = new ArrayList<>();
        for (int z = 0; z < grid.nz(); z++) {
            for (int x = 0; x < grid.nx(); x++) {
                if (chest.at(x, z) - skin.at(x, z) > LEAST_BULGE_MM) {
                    bulging.add(grid.position(x, skin.at(x, z) / grid.spacingMm(1), z));
                }
            }
        }
        return bulging.stream()
                .filter(allowed)
                .min(Comparator.comparingDouble(Vector3::y))
                .map(front -> {
                    List<Vector3> cap = bulging.stream()
                            .filter(position -> position.y() < front.y() + 2 && position.distanceTo(front) < 25)
                            .toList();
                    return cap.stream().reduce(Vector3.ZERO, Vector3::plus).times(1.0 / cap.size());
                });
    }

    private boolean isSeparatedFromFirstTip(Vector3 second) {
        return IntStream.range(10, 41).anyMatch(step -> {
            Vector3 at = grid.locate(tips.get(0).plus(second.minus(tips.get(0)).times(step / 50.0)));
            float depthMm = skin.at((int) Math.round(at.x()), (int) Math.round(at.z()));
            return !(depthMm < grid.locate(second).y() * grid.spacingMm(1) + LEAST_BULGE_MM);
        });
    }
}
