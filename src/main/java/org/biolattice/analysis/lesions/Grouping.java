package org.biolattice.analysis.lesions;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.volume.Distances;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.Volume;

/** Joins the parts of one lesion, so that a diffuse cancer is one finding. */
final class Grouping {
    /** Parts closer than this are one lesion. */
    private static final double TOUCHING_MM = 4.6;

    /** Non-mass enhancement has gaps this wide, and any lesion has gaps of up to this share of its diameter. */
    private static final double DIFFUSE_GAP_MM = 10;

    private static final double GAP_SHARE = 0.35;

    /** Much weaker tissue beside a lesion is not part of it. */
    private static final double LEAST_SHARE_OF_STRENGTH = 0.6;

    private Grouping() {}

    /** Each lesion takes in the lower-ranked parts that belong to it. The best comes first. */
    static List<Candidate> lesions(List<Candidate> parts, Grid grid) {
        return group(parts, grid, LEAST_SHARE_OF_STRENGTH);
    }

    /** The same, however weak a part is. */
    static List<Candidate> whole(List<Candidate> parts, Grid grid) {
        return group(parts, grid, 0);
    }

    private static List<Candidate> group(List<Candidate> parts, Grid grid, double leastShare) {
        List<Candidate> left = new ArrayList<>(parts);
        left.sort(Candidate.BEST_FIRST);
        List<Candidate> lesions = new ArrayList<>();
        while (!left.isEmpty()) {
            Candidate lesion = left.remove(0);
            for (List<Candidate> own = partsOf(lesion, left, leastShare);
                    !own.isEmpty();
                    own = partsOf(lesion, left, leastShare)) {
                left.removeAll(own);
                lesion = joined(lesion, own, grid);
            }
            lesions.add(lesion);
        }
        lesions.sort(Candidate.BEST_FIRST);
        return lesions;
    }

    private static Candidate joined(Candidate lesion, List<Candidate> parts, Grid grid) {
        List<Mask> masks = Stream.concat(Stream.of(lesion), parts.stream())
                .map(Candidate::mask)
                .toList();
        return new Candidate(Mask.union(grid, masks).trimmed(0), lesion.strength());
    }

    private static List<Candidate> partsOf(Candidate lesion, List<Candidate> others, double leastShare) {
        if (others.isEmpty()) {
            return List.of();
        }
        double gapMm = Math.max(
                LesionKind.of(lesion.mask()) == LesionKind.NON_MASS ? DIFFUSE_GAP_MM : TOUCHING_MM,
                GAP_SHARE * lesion.diameterMm());
        Volume distances = Distances.to(lesion.mask().trimmed(gapMm));
        return others.stream()
                .filter(other -> other.strength() > leastShare * lesion.strength())
                .filter(other -> other.mask().onto(distances.grid()).indices().anyMatch(i -> distances.at(i) <= gapMm))
                .toList();
    }
}
