package org.biolattice.workflow.reading;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.archive.FileStore;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.workflow.analysing.PatientResults;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Choice;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.EditHistory;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.Review;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;

/** Records what a reader does to a study, so that each edit can be undone, and has it analysed once she pauses. */
@Singleton
public record Edits(
        FileStore store,
        Database database,
        StudyNotes notes,
        Queues queues,
        PatientResults patients,
        StandingFindings standing,
        NodeSettings settings,
        Clock clock) {
    /** Edits that follow each other within this, or within a shorter quiet period, make one revision. */
    private static final Duration PAUSE = Duration.ofSeconds(15);

    private interface Step {
        void take(EditHistory history) throws IOException;
    }

    /** What {@link #undo} would take back, in words. */
    public Optional<String> lastEdit(StudyProgress progress) {
        return standing.isDrawn(progress)
                ? Optional.of("the drawing from OHIF")
                : new EditHistory(store, progress.studyId()).last().map(EditHistory.Step::edit);
    }

    /** Returns what was taken back. */
    public String undo(StudyProgress progress) throws IOException {
        String edit = lastEdit(progress).orElseThrow(() -> new Refusal(CheckKind.NOT_NOW, "there is nothing to undo"));
        if (standing.isDrawn(progress)) {
            choose(progress, progress.choice(), history -> {});
        } else {
            Choice before = new EditHistory(store, progress.studyId())
                    .last()
                    .orElseThrow()
                    .before();
            choose(progress, before, EditHistory::pop);
        }
        return edit;
    }

    /** Makes that revision's findings and phases the study's own again. Later revisions stay, and can be brought back in turn. */
    public void bringBack(StudyProgress progress, Revision revision) throws IOException {
        Choice chosen = RevisionNote.read(store.resultFolder(revision.studyId(), revision.number()))
                .orElseThrow(() -> new Refusal(CheckKind.NOT_NOW, "that revision is being repaired"))
                .chosen();
        if (standing.views().result(revision).isAnalysed()) {
            List<KeptFinding> findings = standing.views().findings(revision);
            chosen = findings.isEmpty() ? chosen.expecting(findings) : chosen.keeping(findings);
        }
        make(progress, "bringing back revision " + revision.number(), chosen);
    }

    /** Of the findings as they stand. A reader who has reviewed them has finished, so an edit that waits is analysed at once. */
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
            if (reviewed && progress.waitsForReader(clock.instant())) {
                queues.analyseNow(progress);
            }
            return progress;
        });
        database.sync();
    }

    /** It leaves the findings as they stand. */
    public void chooseFtv(StudyProgress progress, FtvChoices chosen) throws IOException {
        FtvChoices before = progress.choice().ftv();
        String edit = !chosen.omitted().equals(before.omitted())
                ? "changing the omitted regions"
                : chosen.centres().equals(before.centres()) ? "setting the thresholds" : "moving a box";
        make(progress, edit, asItStands(progress).withFtv(chosen));
    }

    /** The edit is in words, as "rejecting finding 2". */
    void make(StudyProgress progress, String edit, Choice choice) throws IOException {
        Choice before = asItStands(progress);
        choose(progress, choice, history -> history.push(edit, before));
    }

    /** A choice that gives the findings as they stand, and leaves them to the search if they were its own. */
    private Choice asItStands(StudyProgress progress) throws IOException {
        Choice choice = progress.choice();
        try {
            if (standing.isDrawn(progress)) {
                return choice.keeping(standing.of(progress));
            }
            return choice.findings().isEmpty() ? choice.expecting(standing.of(progress)) : choice;
        } catch (Refusal notAnalysed) {
            return choice;
        }
    }

    private void choose(StudyProgress asRead, Choice choice, Step step) throws IOException {
        Duration pause =
                choice.awaited().isEmpty() ? Duration.ZERO : Collections.min(List.of(PAUSE, settings.quietPeriod()));
        database.change(entities -> {
            StudyProgress progress = entities.find(StudyProgress.class, asRead.studyId());
            if (progress == null || !progress.chosenAt().equals(asRead.chosenAt())) {
                throw new Refusal(CheckKind.NOT_NOW, "somebody else has just changed this study; look at it again");
            }
            if (!Objects.equals(
                    choice.ftv().thresholds(), progress.choice().ftv().thresholds())) {
                patients.revisitOthers(entities, progress.studyId());
            }
            notes.choose(entities, progress, choice, clock.instant());
            step.take(new EditHistory(store, progress.studyId()));
            queues.analyseAfter(pause, progress);
            return progress;
        });
        database.sync();
    }
}
