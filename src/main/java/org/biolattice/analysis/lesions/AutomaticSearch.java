package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Mask;

/** Looks for lesions with a segmenter if there is one, and else with the finder. */
final class AutomaticSearch {

    /** One run, with what is known of its anatomy. */
    record Subject(RunAligner.Aligned aligned, BodyParts parts, RunSegmentation networks) {}

    /** Only those that rank high enough are outlined. */
    private record Found(AlignedRun run, LesionFinder.Finding finding, ParallelTasks.Task<Outline> outline) {}

    private AutomaticSearch() {}

    /** The index lesion first. */
    static List<Located> in(List<Subject> subjects, Consumer<Check> checks) throws IOException {
        List<Found> found = new ArrayList<>();
        for (Subject subject : subjects) {
            subject.parts().doubts().forEach(checks);
            found.addAll(find(subject, checks));
        }
        List<Found> best = found.stream()
                .sorted(Comparator.comparingDouble(each -> -each.finding().rank()))
                .limit(LesionFinder.MOST_FINDINGS)
                .toList();
        List<Outline> outlines =
                ParallelTasks.all(best.stream().map(Found::outline).toList());
        List<Located> located = new ArrayList<>();
        for (Found each : best) {
            located.add(new Located(located.size() + 1, each.run(), outlines.get(located.size()), false));
            each.finding().doubts().forEach(doubt -> checks.accept(doubt.about("finding " + located.size())));
        }
        return located;
    }

    /** A correction answers none of the search's doubts about the study, or about the findings that it left alone. */
    static void repeatDoubts(List<Subject> subjects, List<Located> kept, Consumer<Check> checks) {
        for (Subject subject : subjects) {
            LesionFinder.Result result = LesionFinder.find(subject.aligned(), subject.parts());
            subject.parts().doubts().forEach(checks);
            result.doubts().forEach(checks);
            for (Located lesion : kept) {
                List<LesionFinder.Finding> same =
                        switch (lesion.outline().source()) {
                            case FINDER -> result.findings();
                            case SEGMENTER ->
                                NetworkFindings.in(
                                        lesion.outline().mask(), subject.aligned(), subject.parts(), check -> {});
                            default -> List.of();
                        };
                same.stream()
                        .filter(finding -> !lesion.rejected() && lesion.overlaps(finding.mask()))
                        .limit(1)
                        .flatMap(finding -> finding.doubts().stream())
                        .forEach(doubt -> checks.accept(doubt.about("finding " + lesion.number())));
            }
        }
    }

    private static List<Found> find(Subject subject, Consumer<Check> checks) throws IOException {
        RunAligner.Aligned aligned = subject.aligned();
        AlignedRun run = aligned.run();
        Optional<Mask> marked = subject.networks()
                .lesions(() -> LesionFinder.find(aligned, subject.parts()).findings().stream()
                        .map(finding -> finding.mask().grid().bounds())
                        .toList());
        if (marked.isPresent()) {
            return NetworkFindings.in(marked.get(), aligned, subject.parts(), checks).stream()
                    .map(finding ->
                            new Found(run, finding, () -> Outline.of(Outline.Source.SEGMENTER, finding.mask(), run)))
                    .toList();
        }
        LesionFinder.Result result = LesionFinder.find(aligned, subject.parts());
        result.doubts().forEach(checks);
        return result.findings().stream()
                .map(finding -> new Found(run, finding, () -> Outliner.refine(finding.mask(), result, run)))
                .toList();
    }
}
