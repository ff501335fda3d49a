package org.biolattice.analysis.lesions;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;

/** Turns a network's lesion voxels into findings, which are joined, ranked and checked as the finder's own are. */
public final class NetworkFindings {
    /** A ball of 3 mm. */
    private static final double LEAST_VOLUME_ML = 0.015;

    private static final double LEAST_SHARE_SEARCHED = 0.25;

    /** Enough parts to make up the most findings that are reported, and few enough to join quickly. */
    private static final int MOST_PARTS = 200;

    private NetworkFindings() {}

    /** Their masks are the network's voxels exactly, on blocks of the scan's grid. */
    public static Checked<List<Checked<Candidate>>> in(Mask voxels, RunAligner.Aligned aligned, BodyParts parts) {
        if (voxels.isEmpty() || parts.searchRegion().isEmpty()) {
            return Checked.of(List.of());
        }
        List<Check> checks = new ArrayList<>();
        var enhancement = new Enhancement(aligned, parts);
        Map<Boolean, List<Mask>> searched = voxels.trimmed(0).components().stream()
                .filter(part -> part.volumeMl() >= LEAST_VOLUME_ML)
                .limit(MOST_PARTS)
                .collect(Collectors.partitioningBy(
                        part -> parts.searchRegion().onto(part.grid()).and(part).count()
                                >= LEAST_SHARE_SEARCHED * part.count()));
        double outsideMl = requireNonNull(searched.get(false)).stream()
                .mapToDouble(Mask::volumeMl)
                .sum();
        if (outsideMl > 0) {
            checks.add(Check.warning(
                            CheckKind.SEGMENTER_OUTSIDE_BREAST,
                            "the network marks " + Decimals.brief(outsideMl)
                                    + " mL in the air or behind the chest wall")
                    .fixedBy("that was left out"));
        }
        List<Candidate> candidates = requireNonNull(searched.get(true)).stream()
                .map(part -> new Candidate(part, enhancement.strength(coarse(part, enhancement))))
                .toList();
        List<Checked<Candidate>> kept = new ArrayList<>();
        for (Candidate lesion : Grouping.whole(candidates, voxels.grid())) {
            kept.add(new Checked<>(lesion, Doubts.about(coarse(lesion.mask(), enhancement), enhancement)));
        }
        return new Checked<>(kept, checks);
    }

    /** On the working grid, where a small part may fall between the voxels. */
    private static Mask coarse(Mask part, Enhancement enhancement) {
        Grid near = enhancement.grid.crop(
                enhancement.grid.voxelsIn(part.grid().bounds().widened(6)));
        Mask placed = part.onto(near);
        int centre = Math.max(0, near.indexAt(part.centroid()));
        return placed.isEmpty() ? Mask.of(near, i -> i == centre) : placed;
    }
}
