package org.biolattice.analysis.anatomy;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** Finds enlarged lymph nodes. They lie behind the pectoral muscle's edge, where a smooth chest wall would cut them off. */
final class Axillae {
    /** The axilla begins this far above the nipple and, where both breasts show the midline, no nearer to that than she is. */
    private static final double ABOVE_NIPPLE_MM = 20;

    private static final double DEEPEST_MM = 50;
    private static final double LARGEST_NODE_ML = 30;

    /** After contrast, a node outshines the muscle and suppressed fat around it by this factor. */
    private static final double LEAST_CONTRAST = 1.4;

    private static final double TOUCHING_MM = 3.2;
    private static final double SURROUNDINGS_MM = 6.4;

    private Axillae() {}

    /** The nodes, with the tissue that touches them. */
    static Mask nodes(Tissues tissues, Organs organs, List<Vector3> nipples, boolean fatSuppressed) {
        List<Mask> nodes = organs.apart().components().stream()
                .filter(lump -> lump.volumeMl() <= LARGEST_NODE_ML && isInAxilla(lump.centroid(), nipples))
                .map(lump -> lump.onto(tissues.grid))
                .filter(lump -> !lump.isEmpty())
                .filter(lump ->
                        lump.mean(tissues.depth) < DEEPEST_MM && (!fatSuppressed || standsOut(lump, tissues.post)))
                .toList();
        return Mask.union(tissues.grid, nodes).dilated(TOUCHING_MM).minus(organs.inChest());
    }

    private static boolean isInAxilla(Vector3 place, List<Vector3> nipples) {
        DoubleSummaryStatistics across =
                nipples.stream().mapToDouble(Vector3::x).summaryStatistics();
        return nipples.stream().anyMatch(nipple -> place.z() > nipple.z() + ABOVE_NIPPLE_MM)
                && (place.x() <= across.getMin() || place.x() >= across.getMax());
    }

    private static boolean standsOut(Mask lump, Volume post) {
        Mask around = lump.dilated(SURROUNDINGS_MM).minus(lump.dilated(TOUCHING_MM));
        return Sample.of(lump.indices().mapToDouble(post::at)).median()
                >= LEAST_CONTRAST
                        * Sample.of(around.indices().mapToDouble(post::at)).percentile(75);
    }
}
