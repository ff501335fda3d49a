package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.checks.Checked;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Mask;

/** Looks for lesions with a segmenter if there is one, and else with the finder. */
final class AutomaticSearch {
    /** One run, with what is known of its anatomy. */
    record Subject(RunAligner.Aligned aligned, BodyParts parts, RunSegmentation networks) {}

    private AutomaticSearch() {}

    /** The index lesion first. */
    static Checked<List<Finding>> in(List<Subject> subjects) throws IOException {
        List<Check> checks = new ArrayList<>();
        Map<Checked<Candidate>, Finding> outlined = new LinkedHashMap<>();
        for (Subject subject : subjects) {
            checks.addAll(subject.parts().doubts());
            outlined.putAll(outline(subject).addingTo(checks));
        }
        List<Finding> findings = new ArrayList<>();
        outlined.entrySet().stream()
                .sorted(Comparator.comparing(each -> each.getKey().value(), Candidate.BEST_FIRST))
                .limit(LesionFinder.MOST_FINDINGS)
                .forEach(each -> {
                    findings.add(each.getValue().numbered(findings.size() + 1, false));
                    each.getKey().checks().forEach(doubt -> checks.add(doubt.about("finding " + findings.size())));
                });
        return new Checked<>(findings, checks);
    }

    /** The search's checks on the study and on the findings that a reader kept, which still hold after a correction. */
    static List<Check> checksOn(List<Subject> subjects, List<Finding> kept) {
        List<Check> checks = new ArrayList<>();
        for (Subject subject : subjects) {
            LesionFinder.Result result = LesionFinder.find(subject.aligned(), subject.parts());
            checks.addAll(subject.parts().doubts());
            checks.addAll(result.doubts());
            for (Finding finding : kept) {
                List<Checked<Candidate>> candidates =
                        switch (finding.outline().source()) {
                            case FINDER -> result.candidates();
                            case SEGMENTER ->
                                NetworkFindings.in(finding.outline().mask(), subject.aligned(), subject.parts())
                                        .value();
                            default -> List.of();
                        };
                candidates.stream()
                        .filter(candidate -> !finding.rejected()
                                && finding.overlaps(candidate.value().mask()))
                        .limit(1)
                        .flatMap(candidate -> candidate.checks().stream())
                        .forEach(doubt -> checks.add(doubt.about("finding " + finding.number())));
            }
        }
        return checks;
    }

    /** Each of one run's candidates, as a finding that has no number yet. */
    private static Checked<Map<Checked<Candidate>, Finding>> outline(Subject subject) throws IOException {
        RunAligner.Aligned aligned = subject.aligned();
        AlignedRun run = aligned.run();
        Optional<Mask> marked = subject.networks()
                .lesions(() -> LesionFinder.find(aligned, subject.parts()).candidates().stream()
                        .map(candidate -> candidate.value().mask().grid().bounds())
                        .toList());
        LesionFinder.Result found = marked.isEmpty() ? LesionFinder.find(aligned, subject.parts()) : null;
        Checked<List<Checked<Candidate>>> candidates = found == null
                ? NetworkFindings.in(marked.orElseThrow(), aligned, subject.parts())
                : new Checked<>(found.candidates(), found.doubts());
        List<Outline> outlines = ParallelTasks.map(
                candidates.value(),
                candidate -> found == null
                        ? Outline.of(Outline.Source.SEGMENTER, candidate.value().mask(), run)
                        : Outliner.refine(candidate.value().mask(), found, run));
        Map<Checked<Candidate>, Finding> findings = new LinkedHashMap<>();
        candidates
                .value()
                .forEach(candidate ->
                        findings.put(candidate, new Finding(0, run, outlines.get(findings.size()), false)));
        return new Checked<>(findings, candidates.checks());
    }
}
