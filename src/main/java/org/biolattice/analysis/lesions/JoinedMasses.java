package org.biolattice.analysis.lesions;

import java.util.List;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Volume;

/** Parts masses that only gland or a vessel joins. Gland goes on enhancing, so it joins more of them the later a phase is scanned. */
final class JoinedMasses {
    /** A core reaches this share of the peak, and is thicker than a vessel. */
    private static final double CORE_SHARE_OF_PEAK = 0.6;

    private static final double VESSEL_RADIUS_MM = 1.6;
    /** A mass's blurred edge reaches this far from its core, and its surroundings as far again. */
    private static final double EDGE_MM = 3.1;
    /** Diffuse disease has cores too, but it fills more of their surroundings. */
    private static final double MAX_SHARE_OF_SURROUNDINGS = 0.05;

    private JoinedMasses() {}

    /**
     * Each mass with its edge, the largest first, and without what joined them. Any other lesion comes back whole.
     *
     * @param enhancement on a grid of which the lesion's is a block
     */
    static List<Mask> apart(Mask lesion, Volume enhancement) {
        Volume values = enhancement.read(
                enhancement.grid().voxelsIn(lesion.grid().bounds().widened(2 * EDGE_MM)));
        Grid grid = values.grid();
        Mask whole = lesion.onto(grid);
        double level = CORE_SHARE_OF_PEAK
                * Sample.of(whole.indices().mapToDouble(values::at)).percentile(Outliner.PEAK_PERCENTILE);
        List<Candidate> pieces =
                whole.where(i -> values.at(i) >= level).filled().opened(VESSEL_RADIUS_MM).components().stream()
                        .filter(piece -> piece.volumeMl() >= LesionFinder.MIN_VOLUME_ML)
                        .map(piece -> new Candidate(piece, 1))
                        .toList();
        List<Mask> cores = Grouping.whole(pieces, grid).stream()
                .map(core -> core.mask().onto(grid))
                .toList();
        if (cores.size() < 2 || !standsAlone(cores.get(0), whole) || LesionKind.of(cores.get(1)) != LesionKind.MASS) {
            return List.of(lesion);
        }
        return cores.stream()
                .map(core -> core.dilated(EDGE_MM).and(whole).or(core).trimmed(0))
                .toList();
    }

    /** Whether it is one solid mass that makes up most of the lesion, and meets the rest at a narrow neck. */
    private static boolean standsAlone(Mask core, Mask whole) {
        Mask withEdge = core.dilated(EDGE_MM);
        Mask surroundings = withEdge.dilated(EDGE_MM).minus(withEdge);
        return core.components().size() == 1
                && LesionKind.of(core) == LesionKind.MASS
                && 2 * withEdge.and(whole).count() > whole.count()
                && surroundings.and(whole).count() < MAX_SHARE_OF_SURROUNDINGS * surroundings.count();
    }
}
