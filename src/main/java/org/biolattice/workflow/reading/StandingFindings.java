package org.biolattice.workflow.reading;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.archive.FileStore;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DicomFile;
import org.biolattice.result.StoredLesion;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;

/** A study's findings as its reader sees them: the latest revision's, or those of an edit that is still to be measured. */
@Singleton
public record StandingFindings(FileStore store, Database database, RevisionViews views) {
    /** By number, with those that are rejected. A refusal says why they are not known just now. */
    public List<KeptFinding> of(StudyProgress progress) throws IOException {
        if (hasDrawingUnderWay(progress)) {
            throw new Refusal(
                    CheckKind.NOT_NOW, "a drawing that was just saved is being analysed; try again in a moment");
        }
        Optional<List<KeptFinding>> awaited = awaited(progress);
        if (awaited.isPresent()) {
            return awaited.get();
        }
        if (!isAnswered(progress) || progress.findingsKey().isEmpty()) {
            throw new Refusal(CheckKind.NOT_NOW, "the study has no findings to correct until it has been analysed");
        }
        return views.findings(latest(progress));
    }

    /** Those of an edit whose revision is still to come. */
    public Optional<List<KeptFinding>> awaited(StudyProgress progress) throws IOException {
        return isAnswered(progress) ? Optional.empty() : progress.choice().awaited();
    }

    public List<Integer> rejectedNumbers(StudyProgress progress) throws IOException {
        if (!isAnswered(progress)) {
            return progress.choice().awaited().stream()
                    .flatMap(List::stream)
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

    /** Other people's reports and segmentations. */
    public List<DicomFile> annotations(StudyProgress progress) {
        return database.read(entities -> StudyNotes.othersAnnotations(entities, progress.studyId())).stream()
                .flatMap(key -> opened(key).stream())
                .toList();
    }

    /** Whether a drawing from OHIF came after the latest choice. */
    public boolean isDrawn(StudyProgress progress) {
        return progress.choice().drawingsIn(annotations(progress)).stream()
                .anyMatch(file -> Drawings.isDrawing(file.header()));
    }

    /** Whether the latest revision was made for the latest choice. */
    boolean isAnswered(StudyProgress progress) throws IOException {
        return RevisionNote.read(store.resultFolder(progress.studyId(), progress.revision()))
                .filter(note -> note.answers(progress))
                .isPresent();
    }

    Revision latest(StudyProgress progress) throws Refusal {
        return database.read(entities -> Revision.of(entities, progress.studyId())).stream()
                .findFirst()
                .orElseThrow(() -> new Refusal(CheckKind.NOT_NOW, "the study has no result"));
    }

    /** An edit would supersede such a drawing before anybody had seen it. */
    boolean hasDrawingUnderWay(StudyProgress progress) {
        long analysed = Math.max(
                progress.chosenAt().toEpochMilli(),
                store.resultFolder(progress.studyId(), progress.revision())
                        .toFile()
                        .lastModified());
        return !progress.state().isFinal()
                && annotations(progress).stream()
                        .anyMatch(file ->
                                file.path().toFile().lastModified() > analysed && Drawings.isDrawing(file.header()));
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
