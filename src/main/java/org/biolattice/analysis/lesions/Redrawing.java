package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.biolattice.analysis.alignment.RunAligner;

/**
 * Reads a saved drawing as a correction of the findings. What is drawn on a finding takes its place and number, and anything else is added.
 * Only if our own findings were loaded to make it does a missing one count as deleted, and so as rejected.
 */
final class Redrawing {
    private Redrawing() {}

    /**
     * @param labelledAsOurs whether the drawing's labels show that our findings were loaded
     * @param earlier sets of findings, the latest first; there is at least one
     */
    static List<Finding> of(
            List<GivenRegion> drawn, boolean labelledAsOurs, List<List<Finding>> earlier, List<RunAligner.Aligned> runs)
            throws IOException {
        // A painting that is saved again repeats the finding that it became, although nothing was loaded.
        boolean loaded = labelledAsOurs
                || earlier.stream()
                        .flatMap(findings -> unchanged(drawn, findings).keySet().stream())
                        .anyMatch(finding -> finding.outline().source() != Outline.Source.PAINTING);
        List<Finding> base = earlier.get(0);
        for (List<Finding> findings : loaded ? earlier : List.<List<Finding>>of()) {
            base = unchanged(drawn, findings).size() > unchanged(drawn, base).size() ? findings : base;
        }
        return merged(drawn, base, loaded, runs);
    }

    private static Map<Finding, GivenRegion> unchanged(List<GivenRegion> drawn, List<Finding> findings) {
        Map<Finding, GivenRegion> unchanged = new HashMap<>();
        findings.forEach(finding -> drawn.stream()
                .filter(region -> region.repeats(finding.outline()))
                .findFirst()
                .ifPresent(region -> unchanged.put(finding, region)));
        return unchanged;
    }

    private static List<Finding> merged(
            List<GivenRegion> drawn, List<Finding> base, boolean loaded, List<RunAligner.Aligned> runs)
            throws IOException {
        Map<Finding, GivenRegion> unchanged = unchanged(drawn, base);
        SortedMap<Integer, Finding> findings = new TreeMap<>();
        List<Finding> replaceable = new ArrayList<>(base);
        replaceable.removeAll(unchanged.keySet());
        for (Finding finding : base) {
            boolean rejected = !unchanged.containsKey(finding) && (loaded || finding.rejected());
            findings.put(finding.number(), finding.numbered(finding.number(), rejected));
        }
        for (GivenRegion region : drawn) {
            if (!unchanged.containsValue(region)) {
                Finding added = Finding.place(region, findings.isEmpty() ? 1 : findings.lastKey() + 1, runs);
                Optional<Finding> replaced = replaceable.stream()
                        .filter(other -> added.sharedVoxels(other) > 0)
                        .max(Comparator.comparingDouble(other -> (double) added.sharedVoxels(other)
                                / other.outline().mask().count()));
                replaced.ifPresent(replaceable::remove);
                int number = replaced.orElse(added).number();
                findings.put(number, added.numbered(number, false));
            }
        }
        return List.copyOf(findings.values());
    }
}
