package org.biolattice.analysis.anatomy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.analysis.surface.DepthMap;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/**
 * One woman's anatomy, on the working grid. A window has none: all of it is searched, and its other masks are empty.
 *
 * @param breasts by the network's outline of her body
 * @param searchRegion from the skin to the back of the chest wall, so with the pectoral muscles and the axillae
 * @param breast from the skin to the pectoral muscle
 * @param gland the breast's fibroglandular tissue, with any lesion in it
 * @param muscle the front of the pectoral muscle, where the network is sure of it; on a coarser grid
 * @param chest what lies behind the search region
 * @param skin the air, and what lies within the skin's blurred thickness of it
 * @param skinSurface points on the outside of the skin
 * @param wall the smooth front of the pectoral muscle, which distances are measured to
 * @param outlined whether a segmenter drew the breasts, so that they end where it says
 * @param doubts what could not be made out
 */
public record BodyParts(
        Breasts breasts,
        Mask searchRegion,
        Mask breast,
        Mask gland,
        Mask muscle,
        Mask chest,
        Mask skin,
        List<Vector3> skinSurface,
        DepthMap wall,
        boolean outlined,
        boolean fatSuppressed,
        List<Check> doubts) {
    /** Skin is 2 mm thick, and blur doubles that. */
    private static final double SKIN_MM = 4.4;

    /** Beside the ribs nothing ends a column, so the breast and the axilla end this far behind the curve of the chest's skin. */
    private static final double MAX_BREAST_DEPTH_MM = 35;

    private static final double MAX_AXILLA_DEPTH_MM = 55;

    /** A bump on the pectoral muscle that is narrower than this is gland that was taken for muscle. */
    private static final double BUMP_MM = 18;

    public static BodyParts of(RunAligner.Aligned aligned) throws IOException {
        Grid grid = aligned.pre().grid();
        if (Breasts.isWindow(grid)) {
            return ofWindow(aligned.run().breasts());
        }
        var maps = new TissueMaps(aligned.pre(), aligned.post());
        Volume bodyShare = Resampling.onto(
                grid,
                withoutGhosts(
                        maps.of(Tissue.SKIN, Tissue.FAT, Tissue.GLAND, Tissue.MUSCLE, Tissue.CHEST, Tissue.IMPLANT)));
        // The network can take ghosts for tissue, and the air's noise a halo, but they seldom err in the same place.
        aligned.run()
                .breasts()
                .body()
                .dilated(SKIN_MM)
                .not()
                .forEachRun((from, to) -> Arrays.fill(bodyShare.voxels(), from, to, 0));
        Mask body = Mask.of(grid, i -> bodyShare.at(i) > 0.5);
        Breasts breasts =
                aligned.run().breasts().withSkin(DepthMap.frontOf(bodyShare).median());
        DepthMap curve = breasts.chestCurve();
        DepthMap cavity = frontOfTrunk(maps.of(Tissue.CHEST), breasts);
        DepthMap wall =
                frontOfTrunk(maps.of(Tissue.MUSCLE, Tissue.CHEST), breasts).noDeeperThan(curve, MAX_BREAST_DEPTH_MM);
        DepthMap back = cavity.noDeeperThan(curve, MAX_AXILLA_DEPTH_MM);
        Mask region = body.and(back.front());
        Mask breast = region.and(wall.front());
        Mask skin = body.not().dilated(SKIN_MM);
        var contrast = new GlandContrast(maps);
        Mask gland = contrast.glandIn(breast.minus(skin), aligned.pre());
        Mask chest = back.between(0, Double.POSITIVE_INFINITY);
        List<Check> doubts = new ArrayList<>();
        if (breasts.count() == 0) {
            doubts.add(Check.warning(
                    CheckKind.NO_BREAST_OUTLINE,
                    "no breast stands out from the chest, so the chest wall and the side are uncertain"));
        }
        if (breasts.nipples().stream().anyMatch(nipple -> maps.isInDoubtBehind(nipple))) {
            doubts.add(Check.warning(
                    CheckKind.CHEST_WALL_UNCLEAR,
                    "the breast could not be told from the chest behind it, so a finding there may be an organ"));
        }
        List<Vector3> surface = surfaceOf(skin.and(body), body);
        return new BodyParts(
                breasts,
                region,
                breast,
                gland,
                pectoral(maps.of(Tissue.MUSCLE)),
                chest,
                skin,
                surface,
                wall.smoothedOver(BUMP_MM),
                false,
                contrast.isFatSuppressed(),
                doubts);
    }

    /** One breast without the fat over the sternum and the flank. Empty where none stands out from the chest. */
    public Mask breastOn(Side side) {
        return breast.and(outlined ? breasts.voxelsOn(side, breast.grid()) : breasts.columnsOf(side));
    }

    public Mask bothBreasts() {
        return breastOn(Side.LEFT).or(breastOn(Side.RIGHT));
    }

    /** A tumour may reach a little past a segmenter's outline, into the skin or the muscle. */
    public BodyParts withBreast(Mask outline) {
        Mask region = outline.dilated(SKIN_MM);
        return new BodyParts(
                breasts,
                region,
                outline,
                gland.and(outline),
                muscle,
                region.not(),
                skin,
                skinSurface,
                wall,
                true,
                fatSuppressed,
                List.of());
    }

    public BodyParts withGland(Mask outline) {
        return new BodyParts(
                breasts,
                searchRegion,
                breast,
                outline,
                muscle,
                chest,
                skin,
                skinSurface,
                wall,
                outlined,
                fatSuppressed,
                doubts);
    }

    /** The first voxels of muscle from the front, since ribs and lung lie behind them. */
    private static Mask pectoral(Volume share) {
        Grid grid = share.grid();
        Mask sure = Mask.of(grid, i -> share.at(i) > 0.7);
        return sure.where(i -> !sure.has(grid.coordinate(i, 0), grid.coordinate(i, 1) - 3, grid.coordinate(i, 2)));
    }

    private static BodyParts ofWindow(Breasts breasts) {
        Mask none = Mask.empty(breasts.grid());
        var doubt = Check.warning(
                CheckKind.NO_BREAST_OUTLINE,
                "the scan is a window of under 11 cm, so it has no anatomy, and a finding may be an organ");
        return new BodyParts(
                breasts,
                none.not(),
                none,
                none,
                none,
                none,
                none,
                List.of(),
                DepthMap.flat(breasts.grid(), Double.NaN),
                false,
                true,
                List.of(doubt));
    }

    /** Islands in the air are ghosts or markers, and holes in the body are dark tissue. */
    private static Volume withoutGhosts(Volume share) {
        Grid grid = share.grid();
        Mask seen = Mask.of(grid, i -> share.at(i) > 0.5);
        List<Mask> parts = seen.components();
        Mask body = Mask.union(
                        grid,
                        parts.stream()
                                .filter(part ->
                                        10L * part.count() > parts.get(0).count())
                                .toList())
                .filled();
        return Volume.of(grid, i -> body.has(i) == seen.has(i) ? share.at(i) : body.has(i) ? 1 : 0);
    }

    /** An island of muscle or chest within a breast is a large lesion, and no part of the trunk. */
    private static DepthMap frontOfTrunk(Volume share, Breasts breasts) {
        Grid grid = share.grid();
        Mask islands = Mask.union(
                grid,
                Mask.of(grid, i -> share.at(i) > 0.5).components().stream()
                        .filter(part ->
                                breasts.behindChestMm(Math.max(0, breasts.grid().indexAt(part.centroid()))) < 0)
                        .toList());
        return DepthMap.frontOf(Volume.of(grid, i -> islands.has(i) ? 0 : share.at(i)))
                .median()
                .onto(breasts.grid());
    }

    /** The side of the scan is no skin. */
    private static List<Vector3> surfaceOf(Mask skin, Mask body) {
        Grid grid = body.grid();
        List<Vector3> points = new ArrayList<>();
        skin.indices().forEach(voxel -> {
            for (int face = 0; face < 6; face++) {
                int sign = face % 2 == 0 ? 1 : -1;
                int outside = grid.neighbour(voxel, face / 2, sign);
                if (outside >= 0 && !body.has(outside)) {
                    points.add(grid.position(voxel).plus(grid.step(face / 2).times(sign / 2.0)));
                    return;
                }
            }
        });
        return points;
    }
}
