package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.biolattice.archive.FileStore;
import org.biolattice.files.Folders;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jboss.logging.Logger;

/**
 * Analyses one study at a time. It drafts a study's results during its quiet period if nothing else is due, and publishes
 * them only when that has ended with nothing changed.
 */
@Singleton
public class AnalysisJobs {

    private static final Logger LOG = Logger.getLogger(AnalysisJobs.class);

    /** A study with slices missing is given this many quiet periods in all before it is taken as it is. */
    private static final int PATIENCE = 4;

    /** A restart forgets the drafts, so only this ends the early starts of a study that kills its process. */
    private static final int MOST_EARLY_STARTS = 6;

    private final FileStore store;
    private final Database database;
    private final StudyAnalyst analyst;
    private final Drafts drafts;
    private final Revisions revisions;
    private final PatientResults patients;
    private final Claims claims;
    private final StudyNotes notes;
    private final Queues queues;
    private final NodeSettings settings;
    private final NodeMetrics metrics;
    private final Clock clock;
    private volatile boolean stopping;

    AnalysisJobs(
            FileStore store,
            Database database,
            StudyAnalyst analyst,
            Drafts drafts,
            Revisions revisions,
            PatientResults patients,
            Claims claims,
            StudyNotes notes,
            Queues queues,
            NodeSettings settings,
            NodeMetrics metrics,
            Clock clock) {
        this.store = store;
        this.database = database;
        this.analyst = analyst;
        this.drafts = drafts;
        this.revisions = revisions;
        this.patients = patients;
        this.claims = claims;
        this.notes = notes;
        this.queues = queues;
        this.settings = settings;
        this.metrics = metrics;
        this.clock = clock;
    }

    private static final class GivenUp extends IOException {
        private static final long serialVersionUID = 1;
    }

    public Optional<Instant> run(String id) throws IOException {
        String studyKey = id.substring(0, id.indexOf(' '));
        Optional<StudyProgress> found = database.change(entities -> current(entities, studyKey))
                .filter(known -> id.equals(known.jobId()) && !known.state().isFinal());
        if (found.isEmpty()) {
            drafts.discard(id);
            return Optional.empty();
        }
        StudyProgress progress = found.get();
        if (store.claims().isOn(studyKey)) {
            return Optional.of(clock.instant().plusSeconds(1));
        }
        if (isDiskFull()) {
            return waitFor(progress, "the disk is full", clock.instant().plusSeconds(5));
        }
        return isDue(progress) ? attempt(progress) : Optional.of(workAhead(progress));
    }

    /** Has an analysis give up at its next step. Any worker then takes it up again. */
    public void stop() {
        stopping = true;
    }

    /** With any later choice from the study's note, in case the database has gone back. */
    private Optional<StudyProgress> current(EntityManager entities, String studyKey) throws IOException {
        StudyProgress progress = entities.find(StudyProgress.class, studyKey);
        if (progress != null && !store.holds(studyKey)) {
            store.claims().askForRebuild(List.of(studyKey));
        } else if (progress != null && !isDiskFull()) {
            notes.reconcile(entities, progress);
        }
        return Optional.ofNullable(progress);
    }

    /** Returns when to come back. A failure here counts for nothing, since the attempt at the due time will meet it again. */
    private Instant workAhead(StudyProgress progress) throws IOException {
        String id = progress.jobId();
        Instant start = clock.instant();
        if (isAnotherDue(progress)) {
            return Collections.min(List.of(start.plusSeconds(1), progress.dueAt()));
        }
        if (progress.earlyStarts() >= MOST_EARLY_STARTS
                || !drafts.begin(id)
                || !unlessOvertaken(progress, StudyProgress::countEarlyStart)) {
            return progress.dueAt();
        }
        try {

            Optional<Draft> draft = analyst.draft(progress, true, drafts.folderOf(id), step -> pass(progress, step));
            if (draft.isPresent()) {
                drafts.keep(
                        id,
                        new Drafts.Note(
                                draft.get(),
                                Duration.between(start, clock.instant()).toMillis()));
            }
        } catch (GivenUp e) {
            drafts.discard(id);
            return Collections.min(List.of(clock.instant().plusSeconds(1), progress.dueAt()));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.debug("Working ahead broke down", e);
        }
        return progress.dueAt();
    }

    private Optional<Instant> attempt(StudyProgress progress) throws IOException {
        if (progress.attempts() >= settings.operations().analysisAttempts()) {
            drafts.discard(progress.jobId());
            end(
                    progress,
                    StudyState.FAILED,
                    "the analysis broke down " + progress.attempts() + " times: "
                            + (progress.reason().isEmpty() ? "the process was stopped" : progress.reason()));
            return Optional.empty();
        }
        if (!unlessOvertaken(progress, StudyProgress::beginAttempt)) {
            return Optional.of(clock.instant());
        }
        database.sync();
        try {
            return publishEarlyDraft(progress) ? Optional.empty() : analyse(progress);
        } catch (GivenUp e) {
            // It is no fault of the study's, so it does not count as an attempt.
            return waitFor(progress, "", clock.instant().plusSeconds(1));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.debug("The analysis broke down", e);
            if (isDiskFull()) {
                return waitFor(progress, "the disk is full", clock.instant().plusSeconds(5));
            }
            unlessOvertaken(progress, current -> current.enter(StudyState.ANALYSING, Causes.describe(e)));
            throw e;
        }
    }

    /** False if there is none that still holds. */
    private boolean publishEarlyDraft(StudyProgress progress) throws IOException {
        String id = progress.jobId();
        Optional<Drafts.Note> early = drafts.take(id);
        if (early.isEmpty() || !early.get().draft().provenance().equals(analyst.provenanceOf(progress))) {
            drafts.discard(id);
            return false;
        }
        publish(
                progress,
                early.get().draft(),
                drafts.folderOf(id),
                clock.instant().minusMillis(early.get().tookMillis()));
        metrics.workedAhead(true);
        return true;
    }

    private Optional<Instant> analyse(StudyProgress progress) throws IOException {
        Instant start = clock.instant();
        Instant patienceEnds = progress.receivedAt().plus(settings.quietPeriod().multipliedBy(PATIENCE));
        Path folder = store.scratchFile();
        try {
            Optional<Draft> draft =
                    analyst.draft(progress, start.isBefore(patienceEnds), folder, step -> pass(progress, step));
            if (draft.isEmpty()) {
                return waitFor(progress, "slices are missing, and may still arrive", patienceEnds);
            }
            publish(progress, draft.get(), folder, start);
            return Optional.empty();
        } finally {
            Folders.delete(folder);
        }
    }

    /** The claim keeps a deletion out meanwhile, and if this fails halfway it has the study indexed again. */
    private void publish(StudyProgress progress, Draft draft, Path folder, Instant start) throws IOException {
        try {
            // Results for images that have since been added to would only be replaced at once.
            boolean published = !store.claims().isOn(progress.studyId())
                    && claims.whileWriting(progress.studyId(), () -> {
                        if (!store.holds(progress.studyId()) || !unlessOvertaken(progress, current -> {})) {
                            return false;
                        }
                        revisions.publish(progress, draft, folder);
                        if (!draft.confirms()) {
                            queues.delivery().wake();
                            patients.revisitLater(progress, draft.outcome());
                            draft.scores().forEach(metrics::scored);
                        }
                        return true;
                    });
            if (!published) {
                throw new GivenUp();
            }
            metrics.analysisTook(Duration.between(start, clock.instant()));
            end(progress, draft.outcome(), draft.reason());
        } finally {
            Folders.delete(folder);
        }
    }

    /** Between its steps, an analysis looks whether it is still wanted. One that is ahead of its time gives way to any that is due. */
    private void pass(StudyProgress progress, String step) throws IOException {
        boolean due = isDue(progress);
        boolean wanted = unlessOvertaken(progress, current -> {
            if (due && (current.state() != StudyState.ANALYSING || !step.isEmpty())) {
                current.enter(StudyState.ANALYSING, step);
            }
        });
        if (stopping || !wanted || (!due && (store.claims().isOn(progress.studyId()) || isAnotherDue(progress)))) {
            throw new GivenUp();
        }
    }

    private boolean isDue(StudyProgress progress) {
        return !clock.instant().isBefore(progress.dueAt());
    }

    /** One that is arriving again, or that waits for something of its own, is not. */
    private boolean isAnotherDue(StudyProgress own) throws IOException {
        Set<String> claimed = store.claims().studyKeys();
        return database
                .read(entities -> entities.createQuery(
                                "select studyId from StudyProgress where state = :waiting and reason = '' and dueAtMillis <= :now and studyId <> :own",
                                String.class)
                        .setParameter("waiting", StudyState.RECEIVING)
                        .setParameter("now", clock.millis())
                        .setParameter("own", own.studyId())
                        .setMaxResults(claimed.size() + 1)
                        .getResultList())
                .stream()
                .anyMatch(key -> !claimed.contains(key));
    }

    /** Reception stops first, which leaves room to finish what it has taken and so to let retention free more. */
    private boolean isDiskFull() {
        return store.freeBytes() < Math.min(settings.operations().leastFreeBytes() / 2, 128L << 20);
    }

    private Optional<Instant> waitFor(StudyProgress progress, String what, Instant until) {
        unlessOvertaken(progress, current -> current.waitFor(what));
        return Optional.of(until);
    }

    private void end(StudyProgress progress, StudyState outcome, String reason) {
        metrics.studyEnded(outcome);
        unlessOvertaken(progress, current -> current.enter(outcome, reason));
        LOG.infof("Study %s %s: %s", progress.studyId(), outcome.label(), Causes.oneLine(reason));
    }

    /** Returns false, and changes nothing, if since it was read the study has grown, been deleted, or been finished by another worker. */
    private boolean unlessOvertaken(StudyProgress asRead, Consumer<StudyProgress> change) {
        return database.update(entities -> {
            StudyProgress current = entities.find(StudyProgress.class, asRead.studyId());
            if (current == null
                    || current.arrival() != asRead.arrival()
                    || current.state().isFinal()) {
                return false;
            }
            change.accept(current);
            return true;
        });
    }
}
