package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.series.Segments;
import org.jspecify.annotations.Nullable;

/** The candidates of all runs, from an imported segmenter if there is one and else from the finder, and the decision on each. */
final class AutomaticSearch {
    /** One run, with what is known of its anatomy. */
    record Subject(RunAligner.Aligned aligned, BodyParts parts, RunSegmentation networks) {}

    /** Quick mode looks wherever the finder has this much confidence. */
    private static final double WORTH_A_LOOK = 0.1;

    private record Judged(
            AlignedRun run,
            Candidate candidate,
            List<Check> doubts,
            @Nullable Double confidence) {
        boolean isAccepted() {
            return confidence == null || confidence >= Decision.THRESHOLD;
        }

        double rank() {
            return candidate.rank() * Objects.requireNonNullElse(confidence, 1.0);
        }
    }

    private final Finder finder;
    private final List<Judged> judged = new ArrayList<>();
    private final List<Check> checks = new ArrayList<>();

    /** To review findings that a reader has fixed, no imported segmenter is run again: its findings are given instead. */
    private AutomaticSearch(List<Subject> subjects, Finder finder, @Nullable List<Finding> fixed) throws IOException {
        this.finder = finder;
        for (Subject subject : subjects) {
            checks.addAll(subject.parts.doubts());
            Optional<Mask> marked = fixed == null
                    ? subject.networks.lesions(() -> places(subject))
                    : subject.networks.lesionsAmong(fixed);
            var candidates = marked.isEmpty()
                    ? LesionFinder.find(subject.aligned, subject.parts, finder.network())
                    : NetworkFindings.in(marked.get(), subject.aligned, subject.parts);
            for (Checked<Candidate> each : candidates.addingTo(checks)) {
                Double confidence = marked.isEmpty()
                        ? finder.card().decision().confidence(each.value().cues())
                        : null;
                judged.add(new Judged(subject.aligned.run(), each.value(), each.checks(), confidence));
            }
        }
        judged.sort(Comparator.comparingDouble(Judged::rank).reversed());
    }

    /** The index lesion first. */
    static Checked<LesionSearch> in(List<Subject> subjects, Finder finder) throws IOException {
        var search = new AutomaticSearch(subjects, finder, null);
        List<Judged> accepted =
                search.judged.stream().filter(Judged::isAccepted).toList();
        if (accepted.size() > Segments.MOST) {
            search.checks.add(Check.warning(CheckKind.MORE_FINDINGS, accepted.size() + " lesions were found")
                    .fixedBy("the " + Segments.MOST + " highest ranked are reported, and the others are candidates"));
        }
        List<Judged> reported = accepted.subList(0, Math.min(accepted.size(), Segments.MOST));
        List<Finding> findings = new ArrayList<>();
        for (Outline outline : ParallelTasks.map(reported, search::outline)) {
            Judged own = reported.get(findings.size());
            findings.add(search.judgedAs(new Finding(findings.size() + 1, own.run, outline, false), own));
        }
        return search.ending(subjects, findings, reported, "more findings rank above it than can be reported");
    }

    /** After a correction, the search still gives its confidence and its doubts, and what it would add is a candidate. */
    static Checked<LesionSearch> beside(List<Subject> subjects, Finder finder, List<Finding> fixed) throws IOException {
        var search = new AutomaticSearch(subjects, finder, fixed);
        List<Finding> findings = new ArrayList<>();
        List<Judged> covered = new ArrayList<>();
        for (Finding finding : fixed) {
            Optional<Judged> own = search.judged.stream()
                    .filter(each -> Enhancement.shareIn(
                                    each.candidate.mask(), finding.outline().mask())
                            > 0.2)
                    .findFirst();
            own.ifPresent(covered::add);
            findings.add(
                    own.isPresent() && finding.outline().source().isAutomatic()
                            ? search.judgedAs(finding, own.get())
                            : finding);
        }
        return search.ending(subjects, findings, covered, "a reader has fixed the findings");
    }

    private Finding judgedAs(Finding finding, Judged own) {
        own.doubts.stream()
                .filter(doubt -> !finding.rejected())
                .forEach(doubt -> checks.add(doubt.aboutFinding(finding.number())));
        return new Finding(finding.number(), finding.run(), finding.outline(), finding.rejected(), own.confidence);
    }

    private Checked<LesionSearch> ending(
            List<Subject> subjects, List<Finding> findings, List<Judged> used, String despiteConfidence) {
        List<LeftOut> leftOut = judged.stream()
                .filter(each -> !used.contains(each))
                .sorted(Comparator.comparingDouble(each -> -Objects.requireNonNullElse(each.confidence, 1.0)))
                .map(each -> new LeftOut(
                        each.run,
                        each.candidate.mask(),
                        each.confidence,
                        each.isAccepted()
                                ? despiteConfidence
                                : finder.card().decision().objectionTo(each.candidate.cues())))
                .toList();
        return new Checked<>(LesionSearch.of(subjects, findings, leftOut), checks);
    }

    private Outline outline(Judged lesion) throws IOException {
        Mask mask = lesion.candidate.mask();
        AlignedRun run = lesion.run;
        Outline.Source source = finder.folder() == null ? Outline.Source.FINDER : Outline.Source.SEGMENTER;
        return lesion.confidence == null
                ? Outline.of(Outline.Source.SEGMENTER, mask, run)
                : Outliner.refine(mask, run.phase(0), run.phase(run.searchPhase()), source);
    }

    private List<PatientBox> places(Subject subject) throws IOException {
        return LesionFinder.find(subject.aligned, subject.parts, finder.network()).value().stream()
                .map(Checked::value)
                .filter(candidate -> finder.card().decision().confidence(candidate.cues()) > WORTH_A_LOOK)
                .map(candidate -> candidate.mask().grid().bounds())
                .toList();
    }
}
