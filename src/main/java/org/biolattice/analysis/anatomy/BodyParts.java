package org.biolattice.analysis.anatomy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.analysis.surface.DepthMap;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Side;
import org.biolattice.volume.Vector3;

/**
 * One woman's anatomy, on the working grid of her {@link Breasts}.
 *
 * @param searchRegion where a lesion may lie: from the skin to the back of the chest wall, so with the pectoral muscles; and the nodes
 * @param breast from the skin to the pectoral muscle
 * @param gland the breast's fibroglandular tissue, with any lesion in it
 * @param nodes lumps in the axillae
 * @param skin what lies within the skin's blurred thickness of the air
 * @param skinSurface points on the outside of the skin
 * @param wall where the breast meets the pectoral muscle
 * @param outlined whether a network drew the breasts, so that they end where it says
 * @param doubts what could not be made out
 */
public record BodyParts(
        Mask searchRegion,
        Mask breast,
        Mask gland,
        Mask nodes,
        Mask skin,
        List<Vector3> skinSurface,
        DepthMap wall,
        boolean outlined,
        boolean fatSuppressed,
        List<Check> doubts) {
    /** As a share of its signal before contrast. */
    public static final double HIGHEST_MUSCLE_RISE = 0.75;

    /** Skin is 2 mm thick, and blur doubles that. */
    private static final double SKIN_MM = 4.4;

    /** The wall is smooth and an organ's edge is not, so this much of it may stray in front. */
    private static final double MOST_STRAY_ML = 30;

    public static BodyParts of(RunAligner.Aligned aligned) throws IOException {
        Breasts breasts = aligned.run().breasts();
        Grid grid = breasts.grid();
        Mask body = breasts.body();
        var tissues = new Tissues(aligned, body);
        boolean fatSuppressed = Gland.isFatSuppressed(tissues);
        Organs organs = Organs.of(tissues);
        ChestWall wall = ChestWall.of(tissues, organs, fatSuppressed);
        Mask region = body.and(wall.back().onto(grid).front());
        DepthMap muscle = wall.front().onto(grid);
        Mask breast = region.and(muscle.front());
        Mask skin = body.not().dilated(SKIN_MM).and(body);
        Mask gland = Gland.in(breast.minus(skin), aligned.pre(), fatSuppressed);
        Mask nodes =
                Axillae.nodes(tissues, organs, breasts.nipples(), fatSuppressed).onto(grid);
        return new BodyParts(
                region.or(nodes),
                breast,
                gland,
                nodes,
                skin,
                surfaceOf(skin, body),
                muscle,
                false,
                fatSuppressed,
                doubts(breasts, organs.inChest().and(wall.back().front())));
    }

    /** One breast without the fat over the sternum and the flank. Empty where none stands out from the chest. */
    public Mask breastOn(Side side, Breasts breasts) {
        return breast.and(outlined ? breasts.voxelsOn(side, breast.grid()) : breasts.columnsOf(side));
    }

    /** A tumour may reach a little past a network's outline, into the skin or the muscle. */
    public BodyParts withBreast(Mask outline) {
        return new BodyParts(
                outline.dilated(SKIN_MM).or(nodes),
                outline,
                gland.and(outline),
                nodes,
                skin,
                skinSurface,
                wall,
                true,
                fatSuppressed,
                List.of());
    }

    public BodyParts withGland(Mask outline) {
        return new BodyParts(
                searchRegion, breast, outline, nodes, skin, skinSurface, wall, outlined, fatSuppressed, doubts);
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

    private static List<Check> doubts(Breasts breasts, Mask organsInFront) {
        List<Check> doubts = new ArrayList<>();
        if (breasts.count() == 0) {
            doubts.add(Check.warning(
                    CheckKind.NO_BREAST_OUTLINE,
                    "no breast stands out from the chest, so the chest wall and the side are uncertain"));
        }
        if (organsInFront.volumeMl() > MOST_STRAY_ML) {
            doubts.add(
                    Check.warning(
                            CheckKind.CHEST_WALL_UNCLEAR,
                            "the chest wall could not be told from what enhances behind it, so a finding there may be an organ"));
        }
        return doubts;
    }
}
