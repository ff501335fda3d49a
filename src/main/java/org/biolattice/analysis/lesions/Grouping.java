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

    /** Much weaker tissue beside a lesion is not part of it, and no finding of its own either. */
    private static final double LEAST_SHARE_OF_STRENGTH = 0.5;

    private Grouping() {}

    /** Each lesion takes in the lower-ranked parts that belong to it. The best comes first. */
    static List<Candidate> lesions(List<Candidate> parts, Grid grid, int most) {
        return group(parts, grid, most, LEAST_SHARE_OF_STRENGTH);
    }

    /** The same, but no voxel of a part is dropped, however weak. */
    static List<Candidate> whole(List<Candidate> parts, Grid grid, int most) {
        return group(parts, grid, most, 0);
    }

    private static List<Candidate> group(List<Candidate> parts, Grid grid, int most, double leastShare) {
        List<Candidate> left = new ArrayList<>(parts);
        left.sort(Candidate.BEST_FIRST);
        List<Candidate> lesions = new ArrayList<>();
        while (!left.isEmpty() && lesions.size() < most) {
            Candidate lesion = left.remove(0);
            for (List<Candidate> own = partsOf(lesion, left); !own.isEmpty(); own = partsOf(lesion, left)) {
                left.removeAll(own);
                lesion = joined(lesion, own, grid, leastShare);
            }
            lesions.add(lesion);
        }
        lesions.sort(Candidate.BEST_FIRST);
        return lesions;
    }

    private static Candidate joined(Candidate lesion, List<Candidate> parts, Grid grid, double leastShare) {
        List<Mask> masks = Stream.concat(Stream.of(lesion), parts.stream())
                .filter(part -> part.strength() > leastShare * lesion.strength())
                .map(Candidate::mask)
                .toList();
        return new Candidate(Mask.union(grid, masks).trimmed(0), lesion.strength());
    }

    private static List<Candidate> partsOf(Candidate lesion, List<Candidate> others) {
        if (others.isEmpty()) {
            return List.of();
        }
        double gapMm = Math.max(
                LesionKind.of(lesion.mask()) == LesionKind.NON_MASS ? DIFFUSE_GAP_MM : TOUCHING_MM,
                GAP_SHARE * lesion.diameterMm());
        Volume distances = Distances.to(lesion.mask().trimmed(gapMm));
        return others.stream()
                .filter(other -> other.mask().onto(distances.grid()).indices().anyMatch(i -> distances.at(i) <= gapMm))
                .toList();
    }
}
