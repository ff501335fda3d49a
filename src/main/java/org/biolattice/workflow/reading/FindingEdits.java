package org.biolattice.workflow.reading;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.lesions.ClickedLesion;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.Outliner;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DicomFile;
import org.biolattice.report.stored.StoredRun;
import org.biolattice.result.StoredLesion;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Mask;
import org.biolattice.volume.PackedMask;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.series.Segments;
import org.biolattice.workflow.state.Choice;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.Review;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;

/**
 * Takes a reader's corrections. The first one fixes the findings as they stand, so that nothing that the reader did not
 * touch can change. A refusal says why a correction was not taken.
 */
@Singleton
public record FindingEdits(
        FileStore store, Database database, StudyNotes notes, Queues queues, RevisionViews views, Clock clock) {

    /** As they will be once the latest choice has been analysed. */
    public List<Integer> rejectedNumbers(StudyProgress progress) throws IOException {
        if (!isAnswered(progress)) {
            return progress.choice().findings().stream()
                    .filter(KeptFinding::rejected)
                    .map(KeptFinding::number)
                    .toList();
        }
        try {
            return views.result(latest(progress)).rejectedLesions().stream()
                    .map(StoredLesion::number)
                    .toList();
        } catch (IOException lost) {
            return List.of();
        }
    }

    /** Exactly these are then rejected, and any other is restored. */
    public void reject(StudyProgress progress, Set<Integer> numbers) throws IOException {
        if (numbers.equals(Set.copyOf(rejectedNumbers(progress)))) {
            return;
        }
        List<KeptFinding> findings = findings(progress);
        for (int number : numbers) {
            if (findings.stream().noneMatch(finding -> finding.number() == number)) {
                throw new Refusal(CheckKind.NO_SUCH_FINDING, "the latest revision has no finding " + number);
            }
        }
        List<KeptFinding> edited = new ArrayList<>(findings);
        edited.replaceAll(finding -> finding.withRejected(numbers.contains(finding.number())));
        choose(progress, progress.choice().keeping(edited));
    }

    /** Adds the lesion at a point, or restores the rejected finding that is there. Returns its number. */
    public int add(StudyProgress progress, Vector3 point) throws IOException {
        List<KeptFinding> findings = new ArrayList<>(findings(progress));
        List<Mask> masks = new ArrayList<>();
        for (KeptFinding finding : findings) {
            Mask mask = finding.voxels().unpacked();
            if (mask.has(mask.grid().indexAt(point))) {
                reject(
                        progress,
                        rejectedNumbers(progress).stream()
                                .filter(number -> number != finding.number())
                                .collect(Collectors.toSet()));
                return finding.number();
            }
            masks.add(mask);
        }
        requireRoom(findings);
        StoredRun run = views.open(latest(progress)).runs().stream()
                .filter(each -> each.grid().indexAt(point) >= 0)
                .findFirst()
                .orElseThrow(() -> new Refusal(CheckKind.BOX_OUTSIDE_SCAN, "that point lies outside the scan"));
        Mask mask = ClickedLesion.at(point, run.phase(0), run.phase(run.searchPhase()), masks);
        int number = findings.stream().mapToInt(KeptFinding::number).max().orElse(0) + 1;
        findings.add(KeptFinding.of(number, Outline.Source.CLICK, mask));
        choose(progress, progress.choice().keeping(findings));
        return number;
    }

    /** Makes a finding of one of the latest revision's candidates. Returns the finding's number. */
    public int accept(StudyProgress progress, int candidate) throws IOException {
        List<KeptFinding> findings = new ArrayList<>(findings(progress));
        Revision revision = latest(progress);
        Optional<PackedMask> rough = candidate < 1 ? Optional.empty() : views.candidate(revision, candidate);
        if (rough.isEmpty()) {
            throw new Refusal(CheckKind.NO_SUCH_FINDING, "the latest revision has no candidate " + candidate);
        }
        StoredRun run = views.open(revision)
                .runs()
                .get(views.result(revision).candidates().get(candidate - 1).run() - 1);
        Mask mask = Outliner.refine(
                        rough.get().unpacked(), run.phase(0), run.phase(run.searchPhase()), Outline.Source.CLICK)
                .mask();
        for (KeptFinding finding : findings) {
            mask = mask.minus(finding.voxels().unpacked().onto(mask.grid()));
        }
        if (mask.isEmpty()) {
            throw new Refusal(CheckKind.NOT_NOW, "that candidate is a finding already");
        }
        requireRoom(findings);
        int number = findings.stream().mapToInt(KeptFinding::number).max().orElse(0) + 1;
        findings.add(KeptFinding.of(number, Outline.Source.CLICK, mask.trimmed(0)));
        choose(progress, progress.choice().keeping(findings));
        return number;
    }

    /** Replaces every earlier choice, correction and drawing. What could only end in a refused revision is refused here. */
    public void chooseAnew(StudyProgress progress, Choice choice) throws IOException {
        requireSeries(progress, choice.series());
        PatientBox box = choice.box();
        if (box != null && choice.series().equals(progress.choice().series()) && progress.revision() > 0) {
            requireInScan(box, latest(progress));
        }
        if (choice.segmentation() != null) {
            DicomFile chosen = segmentations(progress).stream()
                    .filter(file -> file.sopInstanceUid().equals(choice.segmentation()))
                    .findFirst()
                    .orElseThrow(() -> new Refusal(
                            CheckKind.NO_SUCH_SEGMENTATION,
                            "the study holds no segmentation from another tool with this SOP Instance UID"));
            Drawings.regions(chosen, List.of());
        }
        choose(progress, choice);
    }

    /** Those from other tools, which count only when they are chosen. */
    public List<DicomFile> segmentations(StudyProgress progress) {
        return othersAnnotations(progress)
                .filter(file -> Drawings.isFromOtherTool(file.header()))
                .toList();
    }

    /** Of the findings as they stand, with any correction that is still being analysed. */
    public void review(StudyProgress asRead, boolean reviewed, String by) throws IOException {
        database.change(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, asRead.studyId());
            if (progress == null || progress.findingsKey().isEmpty()) {
                throw new Refusal(
                        CheckKind.NOT_NOW, "the study has no findings to review, since it has not been analysed");
            }
            notes.review(
                    entities,
                    progress,
                    new Review(reviewed ? progress.findingsKey() : "", Database.clipped(by), clock.millis()));
            return progress;
        });
        database.sync();
    }

    private static void requireRoom(List<KeptFinding> findings) throws Refusal {
        if (findings.size() >= Segments.MOST) {
            throw new Refusal(CheckKind.TOO_MANY_FINDINGS, "a study can have " + Segments.MOST + " findings");
        }
    }

    private void requireSeries(StudyProgress progress, List<Integer> wanted) throws Refusal {
        List<Integer> held = database.read(entities -> new StudyIndex(entities).seriesNumbers(progress.studyId()));
        for (int number : wanted) {
            if (!held.contains(number)) {
                throw new Refusal(CheckKind.NAMED_SERIES, "the study has no series " + number);
            }
        }
    }

    private void requireInScan(PatientBox box, Revision revision) throws IOException {
        List<Grid> scans;
        try {
            scans = views.open(revision).runs().stream().map(StoredRun::grid).toList();
        } catch (Refusal imagesChanged) {
            return;
        }
        if (!scans.isEmpty()
                && scans.stream().allMatch(scan -> scan.voxelsIn(box).isEmpty())) {
            PatientBox bounds = scans.get(0).bounds();
            String reach = Phrases.joined(
                    List.of(0, 1, 2),
                    ", ",
                    axis -> "XYZ".charAt(axis) + " "
                            + Decimals.fixed(bounds.min().get(axis), 0) + " to "
                            + Decimals.fixed(bounds.max().get(axis), 0));
            throw new Refusal(
                    CheckKind.BOX_OUTSIDE_SCAN,
                    "the box holds no voxel of the scan, which reaches from " + reach + " mm");
        }
    }

    /** A correction would supersede it unseen. */
    private boolean hasDrawingUnderWay(StudyProgress progress) {
        long analysed = Math.max(
                progress.chosenAt().toEpochMilli(),
                store.resultFolder(progress.studyId(), progress.revision())
                        .toFile()
                        .lastModified());
        return !progress.state().isFinal()
                && othersAnnotations(progress)
                        .anyMatch(file ->
                                file.path().toFile().lastModified() > analysed && Drawings.isDrawing(file.header()));
    }

    private Stream<DicomFile> othersAnnotations(StudyProgress progress) {
        return database.read(entities -> StudyNotes.othersAnnotations(entities, progress.studyId())).stream()
                .flatMap(key -> opened(key).stream());
    }

    private List<KeptFinding> findings(StudyProgress progress) throws IOException {
        if (hasDrawingUnderWay(progress)) {
            throw new Refusal(
                    CheckKind.NOT_NOW, "a drawing that was just saved is being analysed; try again in a moment");
        }
        if (!isAnswered(progress) && !progress.choice().findings().isEmpty()) {
            return progress.choice().findings();
        }
        if (!isAnswered(progress) || progress.findingsKey().isEmpty()) {
            throw new Refusal(CheckKind.NOT_NOW, "the study has no findings to correct until it has been analysed");
        }
        return views.findings(latest(progress));
    }

    /** Whether the latest revision was made for the latest choice. */
    private boolean isAnswered(StudyProgress progress) throws IOException {
        return RevisionNote.read(store.resultFolder(progress.studyId(), progress.revision()))
                .filter(note -> note.answers(progress))
                .isPresent();
    }

    private Revision latest(StudyProgress progress) throws Refusal {
        return database.read(entities -> Revision.of(entities, progress.studyId())).stream()
                .findFirst()
                .orElseThrow(() -> new Refusal(CheckKind.NOT_NOW, "the study has no result"));
    }

    private void choose(StudyProgress asRead, Choice choice) throws IOException {
        database.change(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, asRead.studyId());
            if (progress == null
                    || (!choice.findings().isEmpty() && !progress.chosenAt().equals(asRead.chosenAt()))) {
                throw new Refusal(CheckKind.NOT_NOW, "somebody else has just changed this study; look at it again");
            }
            notes.choose(entities, progress, choice, clock.instant());
            queues.analyseNow(progress);
            return progress;
        });
        database.sync();
    }

    /** A damaged file is for verify to report. */
    private Optional<DicomFile> opened(String key) {
        try {
            return Optional.of(DicomFile.open(store.path(key)));
        } catch (IOException damaged) {
            return Optional.empty();
        }
    }
}
