package org.biolattice.analysis;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.biolattice.analysis.breast.RunAligner;
import org.biolattice.analysis.breast.RunStacker;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.DynamicRun;
import org.biolattice.volume.Check;
import org.biolattice.volume.Refusal;

/** Tries a study's candidate runs, best first, and keeps for each place the first that its pixels bear out. */
final class RunSelector {
    private final boolean correctMotion;
    private final List<Check> checks;

    RunSelector(boolean correctMotion, List<Check> checks) {
        this.correctMotion = correctMotion;
        this.checks = checks;
    }

    /** Never empty: if no run holds up, the best one's fault is thrown. */
    List<RunAligner.Aligned> select(List<DynamicRun> candidates) throws IOException {
        List<RunAligner.Aligned> aligned = new ArrayList<>();
        List<DynamicRun> accepted = new ArrayList<>();
        Map<DynamicRun, Refusal> refused = new LinkedHashMap<>();
        for (DynamicRun run : candidates) {
            // A repeat may stand in for a failed run, but a mere pair of images may not.
            boolean poorSubstitute = run.phases().size() < 3
                    && refused.keySet().stream()
                            .anyMatch(failed ->
                                    failed.overlaps(run) && failed.phases().size() >= 3);
            if (accepted.stream().noneMatch(run::overlaps) && !poorSubstitute) {
                try {
                    aligned.add(alignWithOrWithoutPredecessor(run));
                    accepted.add(run);
                } catch (Refusal refusal) {
                    refused.put(run, refusal);
                }
            }
        }
        if (aligned.isEmpty()) {
            throw refused.values().iterator().next();
        }
        refused.values().forEach(refusal -> checks.add(refusal.check().fixedBy("that run was left out")));
        return aligned;
    }

    private RunAligner.Aligned alignWithOrWithoutPredecessor(DynamicRun run) throws IOException {
        try {
            return align(run.phases());
        } catch (Refusal refusal) {
            if (run.predecessor() == null || !refusal.check().name().equals("no-enhancement")) {
                throw refusal;
            }
            return align(Stream.concat(Stream.of(run.predecessor()), run.phases().stream())
                    .toList());
        }
    }

    /** What is found about a run counts only if the run is used. */
    private RunAligner.Aligned align(List<Acquisition> acquisitions) throws IOException {
        List<Check> found = new ArrayList<>();
        RunAligner.Aligned aligned =
                new RunAligner(correctMotion, found::add).align(RunStacker.stack(acquisitions, found::add));
        checks.addAll(found);
        return aligned;
    }
}
