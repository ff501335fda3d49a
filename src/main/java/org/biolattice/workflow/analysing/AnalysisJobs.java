package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.biolattice.files.Folders;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.StudyEvent;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jboss.logging.Logger;

/**
 * Carries out each job's {@link NextAction}, one study at a time. A draft from the quiet period is published only if that ends with
 * nothing changed.
 */
@Singleton
public class AnalysisJobs {
    private static final Logger LOG = Logger.getLogger(AnalysisJobs.class);

    private final JobProgress rows;
    private final StudyAnalyst analyst;
    private final Drafts drafts;
    private final Publisher publisher;
    private final NextAction.Limits limits;
    private final NodeMetrics metrics;
    private final Clock clock;
    private volatile boolean stopping;

    AnalysisJobs(
            JobProgress rows,
            StudyAnalyst analyst,
            Drafts drafts,
            Publisher publisher,
            NodeSettings settings,
            NodeMetrics metrics,
            Clock clock) {
        this.rows = rows;
        this.analyst = analyst;
        this.drafts = drafts;
        this.publisher = publisher;
        this.metrics = metrics;
        this.clock = clock;
        limits = new NextAction.Limits(
                settings.quietPeriod(), settings.operations().analysisAttempts());
    }

    private static final class NoLongerWanted extends IOException {}

    public Optional<Instant> run(String id) throws IOException {
        String studyKey = id.substring(0, id.indexOf(' '));
        Optional<StudyProgress> study = rows.read(studyKey);
        Instant now = clock.instant();
        NextAction action =
                NextAction.of(id, study.orElse(null), rows.factsOf(studyKey, drafts.isBegun(id), now), limits, now);
        if (action instanceof NextAction.ComeBack later) {
            return Optional.of(later.at());
        }
        if (action instanceof NextAction.Wait wait) {
            return waitFor(study.orElseThrow(), wait);
        }
        if (action instanceof NextAction.WorkAhead) {
            return Optional.of(workAhead(study.orElseThrow()));
        }
        if (action instanceof NextAction.Analyse analyse) {
            return attempt(study.orElseThrow(), analyse.patienceEnds());
        }
        drafts.discard(id);
        if (action instanceof NextAction.GiveUp giveUp) {
            end(study.orElseThrow(), StudyEvent.FAIL, StudyState.FAILED, giveUp.reason());
        }
        return Optional.empty();
    }

    /** Has an analysis give up at its next step. Any worker then takes it up again. */
    public void stop() {
        stopping = true;
    }

    /** Returns when to come back. A failure is not counted, since the attempt at the due time will meet it again. */
    private Instant workAhead(StudyProgress progress) throws IOException {
        String id = progress.jobId();
        Instant start = clock.instant();
        if (!drafts.begin(id) || !rows.unlessOvertaken(progress, StudyProgress::countEarlyStart)) {
            return progress.dueAt();
        }
        try {
            Optional<Draft> draft = analyst.draft(progress, true, drafts.folderOf(id), step -> pass(progress, step));
            if (draft.isPresent()) {
                drafts.keep(id, new Drafts.Note(draft.get(), clock.millis() - start.toEpochMilli()));
            }
        } catch (NoLongerWanted e) {
            drafts.discard(id);
            return NextAction.soonOrWhenDue(progress, clock.instant());
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.debug("Working ahead broke down", e);
        }
        return progress.dueAt();
    }

    private Optional<Instant> attempt(StudyProgress progress, Instant patienceEnds) throws IOException {
        if (!rows.beginAttempt(progress)) {
            return Optional.of(clock.instant());
        }
        try {
            return publishEarlyDraft(progress) ? Optional.empty() : analyse(progress, patienceEnds);
        } catch (NoLongerWanted e) {
            return waitFor(progress, new NextAction.Wait("", clock.instant().plusSeconds(1)));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.debug("The analysis broke down", e);
            if (rows.isDiskFull()) {
                return waitFor(progress, NextAction.waitForSpace(clock.instant()));
            }
            rows.unlessOvertaken(
                    progress, current -> current.enter(StudyEvent.WORK, StudyState.ANALYSING, Causes.describe(e)));
            throw e;
        }
    }

    /** False if there is no early draft, or it no longer holds. */
    private boolean publishEarlyDraft(StudyProgress progress) throws IOException {
        String id = progress.jobId();
        Optional<Drafts.Note> early = drafts.take(id);
        if (early.isEmpty() || !early.get().draft().provenance().equals(analyst.provenanceOf(progress))) {
            drafts.discard(id);
            return false;
        }
        try {
            publish(
                    progress,
                    early.get().draft(),
                    drafts.folderOf(id),
                    clock.instant().minusMillis(early.get().tookMillis()));
        } finally {
            Folders.delete(drafts.folderOf(id));
        }
        metrics.workedAhead(true);
        return true;
    }

    private Optional<Instant> analyse(StudyProgress progress, Instant patienceEnds) throws IOException {
        Instant start = clock.instant();
        Path folder = drafts.newFolder();
        try {
            Optional<Draft> draft =
                    analyst.draft(progress, start.isBefore(patienceEnds), folder, step -> pass(progress, step));
            if (draft.isEmpty()) {
                return waitFor(progress, new NextAction.Wait("slices are missing, and may still arrive", patienceEnds));
            }
            publish(progress, draft.get(), folder, start);
            return Optional.empty();
        } finally {
            Folders.delete(folder);
        }
    }

    private void publish(StudyProgress progress, Draft draft, Path folder, Instant start) throws IOException {
        if (!publisher.publish(progress, draft, folder)) {
            throw new NoLongerWanted();
        }
        if (!draft.confirms()) {
            draft.scores().forEach(metrics::scored);
        }
        metrics.analysisTook(Duration.between(start, clock.instant()));
        end(progress, StudyEvent.FINISH, draft.outcome(), draft.reason());
    }

    /** Between its steps, an analysis looks whether it is still wanted. An early one gives way to any study that is due. */
    private void pass(StudyProgress progress, String step) throws IOException {
        boolean due = !clock.instant().isBefore(progress.dueAt());
        boolean wanted = rows.unlessOvertaken(progress, current -> {
            if (due && (current.state() != StudyState.ANALYSING || !step.isEmpty())) {
                current.enter(StudyEvent.WORK, StudyState.ANALYSING, step);
            }
        });
        NextAction.Facts facts = due ? null : rows.factsOf(progress.studyId(), true, clock.instant());
        if (stopping || !wanted || (facts != null && (facts.claimed() || facts.anotherDue()))) {
            throw new NoLongerWanted();
        }
    }

    private Optional<Instant> waitFor(StudyProgress progress, NextAction.Wait wait) {
        rows.unlessOvertaken(progress, current -> current.waitFor(wait.reason()));
        return Optional.of(wait.until());
    }

    private void end(StudyProgress progress, StudyEvent event, StudyState outcome, String reason) {
        metrics.studyEnded(outcome);
        rows.unlessOvertaken(progress, current -> current.enter(event, outcome, reason));
        LOG.infof("Study %s %s: %s", progress.studyId(), outcome.label(), Causes.oneLine(reason));
    }
}
