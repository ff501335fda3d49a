package org.biolattice.workflow.reading;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.ClickedLesion;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.lesions.Mend;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Outliner;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.report.stored.StoredRun;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PackedMask;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.series.Segments;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;

/**
 * Takes a reader's corrections of single findings. The first one fixes the findings as they stand, so that nothing that the reader did not
 * touch can change. A refusal says why a correction was not taken.
 */
@Singleton
public record FindingEdits(StandingFindings standing, Edits edits, RevisionViews views) {
    /** Exactly these are then rejected, and any other is restored. */
    public void reject(StudyProgress progress, Set<Integer> numbers) throws IOException {
        if (numbers.equals(Set.copyOf(standing.rejectedNumbers(progress)))) {
            return;
        }
        List<KeptFinding> findings = standing.of(progress);
        for (int number : numbers) {
            numbered(number, findings);
        }
        String edit = findings.stream()
                .filter(finding -> finding.rejected() != numbers.contains(finding.number()))
                .map(finding -> (finding.rejected() ? "restoring" : "rejecting") + " finding " + finding.number())
                .collect(Collectors.joining(" and "));
        keep(
                progress,
                edit,
                findings.stream().map(finding -> finding.withRejected(numbers.contains(finding.number()))));
    }

    /** Adds the lesion at a point, or restores the rejected finding that is there. Returns its number. */
    public int add(StudyProgress progress, Vector3 point) throws IOException {
        List<KeptFinding> findings = standing.of(progress);
        List<Mask> masks = new ArrayList<>();
        for (KeptFinding finding : findings) {
            Mask mask = finding.voxels().unpacked();
            if (mask.has(mask.grid().indexAt(point))) {
                Set<Integer> rejected = new HashSet<>(standing.rejectedNumbers(progress));
                rejected.remove(finding.number());
                reject(progress, rejected);
                return finding.number();
            }
            masks.add(mask);
        }
        StoredRun run = runAt(progress, point);
        return added(progress, findings, ClickedLesion.at(point, run.phase(0), run.phase(run.searchPhase()), masks));
    }

    /** Makes a finding of one of the latest revision's candidates. Returns the finding's number. */
    public int accept(StudyProgress progress, int candidate) throws IOException {
        List<KeptFinding> findings = standing.of(progress);
        Revision revision = standing.latest(progress);
        Optional<PackedMask> rough = candidate < 1 ? Optional.empty() : views.candidate(revision, candidate);
        if (rough.isEmpty()) {
            throw new Refusal(CheckKind.NO_SUCH_FINDING, "the latest revision has no candidate " + candidate);
        }
        StoredRun run = views.open(revision)
                .runs()
                .get(views.result(revision).candidates().get(candidate - 1).run() - 1);
        Outline outline = Outliner.refine(
                rough.get().unpacked(), run.phase(0), run.phase(run.searchPhase()), Outline.Source.CLICK);
        Mask mask = without(findings, outline.mask());
        if (mask.isEmpty()) {
            throw new Refusal(CheckKind.NOT_NOW, "that candidate is a finding already");
        }
        return added(progress, findings, mask.trimmed(0));
    }

    /** Changes one finding's outline, which takes no voxel from another that stands. */
    public void mend(StudyProgress progress, int number, Mend mend) throws IOException {
        List<KeptFinding> findings = standing.of(progress);
        KeptFinding finding = numbered(number, findings);
        if (finding.rejected()) {
            throw new Refusal(CheckKind.NOTHING_TO_MEND, "finding " + number + " is rejected; restore it first");
        }
        Mask outline = finding.voxels().unpacked();
        StoredRun run = runAt(progress, outline.centroid());
        Mask mended = mend.applyTo(outline, run.phase(0), run.phase(run.searchPhase()));
        Mask before = outline.onto(mended.grid());
        List<KeptFinding> others = findings.stream()
                .filter(other -> other.number() != number && !other.rejected())
                .toList();
        mended = without(others, mended).or(mended.and(before));
        if (mended.isEmpty()) {
            throw new Refusal(
                    CheckKind.NOTHING_TO_MEND, "nothing would be left of finding " + number + "; reject it instead");
        }
        if (mended.count() == before.count()) {
            throw new Refusal(CheckKind.NOTHING_TO_MEND, "that leaves finding " + number + " as it is");
        }
        KeptFinding changed = KeptFinding.of(number, Outline.Source.PAINTING, mended.trimmed(0));
        keep(
                progress,
                mend.verb() + " finding " + number,
                findings.stream().map(each -> each.number() == number ? changed : each));
    }

    private int added(StudyProgress progress, List<KeptFinding> findings, Mask mask) throws IOException {
        if (findings.size() >= Segments.MOST) {
            throw new Refusal(CheckKind.TOO_MANY_FINDINGS, "a study can have " + Segments.MOST + " findings");
        }
        int number = findings.stream().mapToInt(KeptFinding::number).max().orElse(0) + 1;
        KeptFinding added = KeptFinding.of(number, Outline.Source.CLICK, mask);
        keep(progress, "adding finding " + number, Stream.concat(findings.stream(), Stream.of(added)));
        return number;
    }

    private void keep(StudyProgress progress, String edit, Stream<KeptFinding> findings) throws IOException {
        edits.make(progress, edit, progress.choice().keeping(findings.toList()));
    }

    private StoredRun runAt(StudyProgress progress, Vector3 point) throws IOException {
        return views.open(standing.latest(progress)).runs().stream()
                .filter(each -> each.grid().indexAt(point) >= 0)
                .findFirst()
                .orElseThrow(() -> new Refusal(CheckKind.BOX_OUTSIDE_SCAN, "that point lies outside the scan"));
    }

    private static KeptFinding numbered(int number, List<KeptFinding> findings) throws Refusal {
        return findings.stream()
                .filter(finding -> finding.number() == number)
                .findFirst()
                .orElseThrow(
                        () -> new Refusal(CheckKind.NO_SUCH_FINDING, "the latest revision has no finding " + number));
    }

    private static Mask without(List<KeptFinding> findings, Mask mask) throws IOException {
        Mask rest = mask;
        for (KeptFinding finding : findings) {
            rest = rest.minus(finding.voxels().unpacked().onto(mask.grid()));
        }
        return rest;
    }
}
