package org.biolattice.analysis.measures;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubted;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Side;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/**
 * One breast's size and background parenchymal enhancement.
 *
 * @param glandMl without the lesions
 * @param bpePercent the mean early enhancement of the gland's core, in front of the sternum in the middle half of the breast's axial slices; absent if it has too little gland
 * @param whole false if the scan cuts through the breast, whose volumes are then too small
 */
public record BreastTissue(
        Side side,
        double volumeMl,
        double glandMl,
        @Nullable Double bpePercent,
        boolean whole,
        List<Check> checks) implements Doubted {
    /** Blur carries a lesion's enhancement this far past its outline. */
    private static final double LESION_MARGIN_MM = 3.1;

    /** The gland's rim is part fat, which hardly enhances. The widest of these that leaves enough gland is left out. */
    private static final List<Double> RIMS_MM = List.of(2.7, 1.7, 0.0);

    private static final double LEAST_GLAND_ML = 0.5;

    /** A breast that is thicker than this at the side of the scan goes on beyond it. */
    private static final double CUT_AREA_MM2 = 1500;

    /** With those of a study's checks that concern it. */
    public BreastTissue judgedBy(List<Check> all) {
        List<Check> own =
                all.stream().filter(check -> check.concernsBreast(side.label())).toList();
        return new BreastTissue(side, volumeMl, glandMl, bpePercent, whole, own);
    }

    public double glandPercent() {
        return 100 * glandMl / volumeMl;
    }

    /** For each breast that stands out from the chest. */
    public static List<BreastTissue> of(
            RunAligner.Aligned aligned, BodyParts parts, List<Mask> lesions, KineticRules rules) throws IOException {
        List<BreastTissue> found = new ArrayList<>();
        Mask trunk = parts.breasts().chestCurve().between(0, Double.POSITIVE_INFINITY);
        double sternumY = trunk.isEmpty()
                ? Double.POSITIVE_INFINITY
                : trunk.grid().crop(trunk.block()).bounds().min().y();
        for (Side side : Side.values()) {
            Mask breast = parts.breastOn(side);
            if (!breast.isEmpty()) {
                Grid own = breast.grid().crop(breast.block());
                Mask lesion = Mask.union(own, lesions);
                Mask gland = parts.gland().and(breast).onto(own).minus(lesion);
                found.add(new BreastTissue(
                        side,
                        breast.volumeMl(),
                        gland.volumeMl(),
                        enhancement(gland, lesion.dilated(LESION_MARGIN_MM), sternumY, aligned, rules),
                        isWhole(breast),
                        List.of()));
            }
        }
        return found;
    }

    private static @Nullable Double enhancement(
            Mask gland, Mask nearLesions, double sternumY, RunAligner.Aligned aligned, KineticRules rules)
            throws IOException {
        Grid grid = gland.grid();
        Grid middle = grid.crop(grid.all().slices(grid.nz() / 4, grid.nz() - grid.nz() / 4));
        // Behind the sternum's level, the heart's ghosts run from side to side and make fat look like enhancing gland.
        Mask inFront = Mask.ofHalfSpace(grid, position -> position.y() < sternumY);
        Optional<Mask> purest = Stream.of(inFront, gland)
                .flatMap(part ->
                        RIMS_MM.stream().map(rimMm -> gland.eroded(rimMm).and(part)))
                .map(core -> core.minus(nearLesions).onto(middle))
                .filter(core -> core.volumeMl() >= LEAST_GLAND_ML)
                .findFirst();
        if (purest.isEmpty()) {
            return null;
        }
        AlignedRun run = aligned.run();
        int earlyPhase = rules.earlyPhase(run.phases());
        Volume pre = Resampling.onto(middle, aligned.pre());
        Volume early = earlyPhase == run.searchPhase()
                ? Resampling.onto(middle, aligned.post())
                : run.read(earlyPhase, middle);
        return purest.get()
                .indices()
                .mapToDouble(i -> Phase.enhancementPercent(pre.at(i), early.at(i)))
                .average()
                .orElseThrow();
    }

    private static boolean isWhole(Mask breast) {
        Grid grid = breast.grid();
        return IntStream.of(0, 2)
                .allMatch(axis -> IntStream.of(0, grid.size(axis) - 1).allMatch(face -> {
                    VoxelBox layer = VoxelBox.of(
                            each -> each == axis ? face : 0, each -> each == axis ? face + 1 : grid.size(each));
                    return 1000 * breast.onto(grid.crop(layer)).volumeMl() / grid.spacingMm(axis) < CUT_AREA_MM2;
                }));
    }
}
