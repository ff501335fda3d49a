package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.biolattice.analysis.alignment.RunAligner;

/**
 * Reads a saved drawing as a correction of the findings that it began from. What was saved back unchanged keeps its
 * voxels and number, what was edited keeps its number, and what was deleted is rejected.
 */
final class Redrawing {

    private Redrawing() {}

    /** The earlier sets of findings come the latest first. Empty if the drawing repeats nothing of any. */
    static Optional<List<Finding>> of(
            List<GivenRegion> drawn, List<List<Finding>> earlier, List<RunAligner.Aligned> runs) throws IOException {
        Map<Finding, GivenRegion> best = Map.of();
        List<Finding> base = List.of();
        for (List<Finding> findings : earlier) {
            Map<Finding, GivenRegion> unchanged = new HashMap<>();
            findings.forEach(finding -> drawn.stream()
                    .filter(region -> region.repeats(finding.outline()))
                    .findFirst()
                    .ifPresent(region -> unchanged.put(finding, region)));
            if (unchanged.size() > best.size()) {
                best = unchanged;
                base = findings;
            }
        }
        return best.isEmpty() ? Optional.empty() : Optional.of(merged(drawn, base, best, runs));
    }

    private static List<Finding> merged(
            List<GivenRegion> drawn,
            List<Finding> base,
            Map<Finding, GivenRegion> unchanged,
            List<RunAligner.Aligned> runs)
            throws IOException {
        SortedMap<Integer, Finding> findings = new TreeMap<>();
        base.forEach(finding ->
                findings.put(finding.number(), finding.numbered(finding.number(), !unchanged.containsKey(finding))));
        for (GivenRegion region : drawn) {
            if (!unchanged.containsValue(region)) {
                Finding added = Finding.place(region, findings.lastKey() + 1, runs);
                int number = findings.values().stream()
                        .filter(other -> other.rejected()
                                && added.overlaps(other.outline().mask()))
                        .map(Finding::number)
                        .findFirst()
                        .orElse(added.number());
                findings.put(number, added.numbered(number, false));
            }
        }
        return List.copyOf(findings.values());
    }
}
