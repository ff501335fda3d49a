package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.analysis.lesions.MaskFile;
import org.biolattice.analysis.lesions.Mend;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.export.ReviewedExport;
import org.biolattice.files.Folders;
import org.biolattice.phantom.Phantom;
import org.biolattice.report.stored.Outlined;
import org.biolattice.report.stored.SliceViews;
import org.biolattice.testing.SmallStudy;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.workflow.reading.Edits;
import org.biolattice.workflow.reading.FindingEdits;
import org.biolattice.workflow.reading.RevisionViews;
import org.biolattice.workflow.reading.StandingFindings;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;
import org.junit.jupiter.api.Test;

/** Random edits, undos and restorations, with pauses and restarts, beside a model that keeps sets of voxels. {@code -Dseed=N} runs others. */
class RandomEditsTest extends WorkflowCase {
    private static final int EDITS = 200;
    private static final Phantom PHANTOM = new Phantom(3, SmallStudy.TINY.protocol(), 3);
    private static final Grid SCAN = PHANTOM.grid();

    private record Modelled(Set<Integer> voxels, boolean rejected) {}

    private final Random random = new Random(Long.getLong("seed", 1));
    private final Deque<Map<Integer, Modelled>> history = new ArrayDeque<>();
    private final Map<Integer, Map<Integer, Modelled>> revisions = new HashMap<>();
    private Map<Integer, Modelled> model;

    @Test
    void theMasksEqualTheModelsAndTheExportEqualsThePage() throws Exception {
        uid = node.take(new SmallStudy(PHANTOM));
        model = onThePage();
        revisions.put(1, model);
        assertThat(model).hasSizeGreaterThan(1);

        for (int edit = 1; edit <= EDITS; edit++) {
            editAtRandom();
            if (edit % 70 == 0) {
                restart();
            } else if (edit % 33 == 0) {
                node.after(LocalNode.QUIET);
                revisions.put(node.progress(uid).revision(), model);
            }
            assertThat(onThePage()).as("after edit " + edit).isEqualTo(model);
        }

        assertThat(revisions).hasSizeGreaterThan(3);
        assertThat(exported())
                .isEqualTo(model.values().stream()
                        .filter(finding -> !finding.rejected)
                        .flatMap(finding -> finding.voxels.stream())
                        .collect(Collectors.toSet()));
    }

    private void editAtRandom() throws IOException {
        int number = oneOf(model.keySet());
        int kind = random.nextInt(12);
        if (kind < 3 && !history.isEmpty()) {
            node.get(Edits.class).undo(node.progress(uid));
            model = history.pop();
        } else if (kind == 3) {
            int revision = oneOf(revisions.keySet());
            node.get(Edits.class).bringBack(node.progress(uid), revision(revision));
            become(revisions.get(revision));
        } else if (kind == 4 || model.get(number).rejected) {
            change(number, new Modelled(model.get(number).voxels, !model.get(number).rejected));
            node.get(FindingEdits.class)
                    .reject(
                            node.progress(uid),
                            model.keySet().stream()
                                    .filter(each -> model.get(each).rejected)
                                    .collect(Collectors.toSet()));
        } else if (kind < 7) {
            moveThreshold(number, kind == 5);
        } else {
            dab(number, kind < 9);
        }
    }

    private void dab(int number, boolean erases) throws IOException {
        int middle = oneOf(model.get(number).voxels);
        double radiusMm = random.nextDouble(1, 9);
        Set<Integer> voxels = new HashSet<>(model.get(number).voxels);
        int first = SCAN.coordinate(middle, 2) * SCAN.stride(2);
        IntStream.range(first, first + SCAN.stride(2))
                .filter(i -> SCAN.position(i).distanceTo(SCAN.position(middle)) <= radiusMm)
                .filter(i -> erases
                        || model.values().stream().noneMatch(other -> !other.rejected && other.voxels.contains(i)))
                .forEach(erases ? voxels::remove : voxels::add);
        boolean possible = !voxels.isEmpty() && !voxels.equals(model.get(number).voxels);

        assertThat(isTaken(number, new Mend.Stroke(List.of(SCAN.position(middle)), radiusMm, erases)))
                .isEqualTo(possible);
        if (possible) {
            change(number, new Modelled(voxels, false));
        }
    }

    /** The model knows no signal, so it takes the new voxels over once they are seen to be more, or fewer. */
    private void moveThreshold(int number, boolean grows) throws IOException {
        if (isTaken(number, new Mend.Threshold(grows))) {
            Set<Integer> before = model.get(number).voxels;
            Set<Integer> after = onThePage().get(number).voxels;
            assertThat(after).isNotEqualTo(before);
            assertThat(grows ? after.containsAll(before) : before.containsAll(after))
                    .isTrue();
            change(number, new Modelled(after, false));
        }
    }

    private boolean isTaken(int number, Mend mend) throws IOException {
        try {
            node.get(FindingEdits.class).mend(node.progress(uid), number, mend);
            return true;
        } catch (Refusal refusal) {
            assertThat(refusal.kind()).isEqualTo(CheckKind.NOTHING_TO_MEND);
            return false;
        }
    }

    private void change(int number, Modelled finding) {
        Map<Integer, Modelled> changed = new HashMap<>(model);
        changed.put(number, finding);
        become(changed);
    }

    private void become(Map<Integer, Modelled> findings) {
        history.push(model);
        model = findings;
    }

    private Map<Integer, Modelled> onThePage() throws IOException {
        StudyProgress progress = node.progress(uid);
        SliceViews slices = node.get(RevisionViews.class)
                .open(revision(progress.revision()))
                .slices()
                .get(0);
        Grid shown = slices.layout().grid();
        Map<Integer, Modelled> findings = new HashMap<>();
        for (Outlined outline : slices.outlined(node.get(StandingFindings.class).of(progress))) {
            int[] runs = outline.voxels();
            Set<Integer> voxels = IntStream.range(0, runs.length / 2)
                    .flatMap(run -> IntStream.range(runs[2 * run], runs[2 * run] + runs[2 * run + 1]))
                    .mapToObj(i -> SCAN.indexAt(shown.position(i)))
                    .collect(Collectors.toSet());
            findings.put(outline.number(), new Modelled(voxels, outline.rejected()));
        }
        return findings;
    }

    private Set<Integer> exported() throws IOException {
        node.get(Edits.class).review(node.progress(uid), true, "reader");
        new ReviewedExport(node.dataDir, node.clock)
                .write(
                        folder.resolve("export"),
                        folder.resolve("key.csv"),
                        LocalNode.SENDER,
                        (key, cause, done, total) -> {});
        return Mask.union(
                        SCAN,
                        MaskFile.labels(
                                Folders.list(folder.resolve("export/masks")).get(0)))
                .indices()
                .boxed()
                .collect(Collectors.toSet());
    }

    private Revision revision(int number) {
        return node.get(Studies.class).revisions(node.study(uid)).stream()
                .filter(each -> each.number() == number)
                .findFirst()
                .orElseThrow();
    }

    private int oneOf(Set<Integer> numbers) {
        return List.copyOf(new TreeSet<>(numbers)).get(random.nextInt(numbers.size()));
    }
}
