package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesion.GivenRegion;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.model.Scorer;
import org.biolattice.report.Results;
import org.biolattice.volume.Check;
import org.biolattice.volume.Refusal;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.ServingModel;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.biolattice.workflow.state.RevisionNote;
import org.biolattice.workflow.state.StudyNotes;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.jboss.logging.Logger;

/** Analyses each study once it is quiet, one at a time. */
@Singleton
public class AnalysisJobs {
    private static final Logger LOG = Logger.getLogger(AnalysisJobs.class);

    /** A study with slices missing is given this many quiet periods in all before it is taken as it is. */
    private static final int PATIENCE = 4;

    private final FileStore store;
    private final Database database;
    private final Revisions revisions;
    private final PatientResults patients;
    private final Claims claims;
    private final StudyNotes notes;

    private final ServingModel model;
    private final NodeSettings settings;
    private final NodeMetrics metrics;
    private final Clock clock;
    private volatile boolean stopping;
    private final Queues queues;

    AnalysisJobs(
            FileStore store,
            Database database,
            Revisions revisions,
            PatientResults patients,
            Claims claims,
            StudyNotes notes,
            Queues queues,
            ServingModel model,
            NodeSettings settings,
            NodeMetrics metrics,
            Clock clock) {
        this.store = store;
        this.database = database;
        this.revisions = revisions;
        this.patients = patients;
        this.claims = claims;
        this.notes = notes;

        this.model = model;
        this.settings = settings;
        this.metrics = metrics;
        this.clock = clock;
        this.queues = queues;
    }

    public Optional<Instant> run(String id) throws IOException {
        String studyKey = id.substring(0, id.indexOf(' '));
        Optional<StudyProgress> found = database.change(entities -> current(entities, studyKey))
                .filter(known -> id.equals(known.jobId()) && !known.state().isFinal());
        if (found.isEmpty()) {
            return Optional.empty();
        }
        StudyProgress progress = found.get();
        if (store.isClaimed(studyKey)) {
            return Optional.of(clock.instant().plusSeconds(1));
        }
        if (isDiskFull()) {
            return waitFor(progress, "the disk is full", clock.instant().plusSeconds(5));
        }
        if (progress.attempts() >= settings.operations().analysisAttempts()) {
            end(
                    progress,
                    StudyState.FAILED,
                    "the analysis broke down " + progress.attempts() + " times: "
                            + (progress.reason().isEmpty() ? "the process was stopped" : progress.reason()));
            return Optional.empty();
        }
        if (!unlessOvertaken(progress, StudyProgress::beginAttempt)) {
            return Optional.empty();
        }
        database.sync();
        try {
            return analyse(progress);
        } catch (GivenUp e) {
            // It is no fault of the study's, so it does not count as an attempt.
            return waitFor(progress, "", clock.instant());
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.debug("The analysis broke down", e);

            if (isDiskFull()) {
                return waitFor(progress, "the disk is full", clock.instant().plusSeconds(5));
            }
            unlessOvertaken(progress, current -> current.enter(StudyState.ANALYSING, Causes.describe(e)));
            throw e;
        }
    }

    /** With any later choice from the study's note, in case the database has gone back. */
    private Optional<StudyProgress> current(EntityManager entities, String studyKey) throws IOException {
        StudyProgress progress = entities.find(StudyProgress.class, studyKey);
        if (progress != null && !store.holds(studyKey)) {
            store.claimForRebuild(List.of(studyKey));
        } else if (progress != null && !isDiskFull()) {
            notes.reconcile(entities, progress);
        }
        return Optional.ofNullable(progress);
    }

    private Optional<Instant> analyse(StudyProgress progress) throws IOException {
        Instant start = clock.instant();
        Scorer scorer = model.scorer();
        Consumer<NodeMetrics.Stage> ended = metrics.stopwatch();
        try (FileScan study = store.scan(progress.studyId())) {
            if (study.files().isEmpty()) {
                throw new IOException("none of the study's files can be read");
            }
            ended.accept(NodeMetrics.Stage.HEADERS);
            List<Check> faults = new ArrayList<>(Analyser.faultsOf(study));
            AnalysisSettings own = progress.choice()
                    .applyTo(settings.analysis()
                            .withRegions(tableBoxes(progress.studyId(), Analyser.patientOf(study.files()), faults)));
            Optional<DicomFile> drawing = progress.choice().drawingIn(study.files());
            Analysis analysis = new Analyser(
                            scorer,
                            drawing.isEmpty() ? own : own.withEarlier(revisions.findingsOf(progress.studyId())),
                            watcherOf(progress, ended))
                    .analyse(study.files(), drawing, faults);
            ended.accept(analysis.runs().isEmpty() ? NodeMetrics.Stage.ALIGNMENT : NodeMetrics.Stage.LESIONS);
            Instant patienceEnds =
                    progress.receivedAt().plus(settings.quietPeriod().multipliedBy(PATIENCE));
            if (analysis.seemsIncomplete() && start.isBefore(patienceEnds)) {
                return waitFor(progress, "slices are missing, and may still arrive", patienceEnds);
            }
            // Results for images that have since been added to would only be replaced at once.
            if (store.isClaimed(progress.studyId())
                    || !publish(progress, analysis, RevisionNote.countInstances(study.files()))) {
                return waitFor(progress, "", clock.instant().plusSeconds(1));
            }
            ended.accept(NodeMetrics.Stage.RESULTS);
            metrics.analysisTook(Duration.between(start, clock.instant()));
            end(progress, StudyState.of(analysis.status()), analysis.reason());
            return Optional.empty();
        }
    }

    /** A segmenter may take many minutes, so between its patches the job looks whether it is still wanted. */
    private Analyser.Watcher watcherOf(StudyProgress progress, Consumer<NodeMetrics.Stage> ended) {
        return new Analyser.Watcher() {
            @Override
            public void aligned() {
                ended.accept(NodeMetrics.Stage.ALIGNMENT);
            }

            @Override
            public void update(int done, int total) throws GivenUp {
                if (stopping
                        || !unlessOvertaken(
                                progress,
                                current -> current.enter(
                                        StudyState.ANALYSING, "segmenting patch " + (done + 1) + " of " + total))) {
                    throw new GivenUp();
                }
            }
        };
    }

    /** Has a long analysis give up at its next step. Any worker then takes it up again. */
    public void stop() {
        stopping = true;
    }

    private static final class GivenUp extends IOException {
        private static final long serialVersionUID = 1;
    }

    /** Returns false if the study has been overtaken. The claim keeps a deletion out meanwhile, and if this fails halfway
     * it has the study indexed again.
     */
    private boolean publish(StudyProgress progress, Analysis analysis, long instances) throws IOException {
        return claims.whileWriting(progress.studyId(), () -> {
            if (!store.holds(progress.studyId()) || !unlessOvertaken(progress, current -> {})) {
                return false;
            }
            if (revisions.publish(
                    progress, Results.compared(analysis, patients.besides(progress.studyId())), instances)) {
                patients.revisitLater(progress.studyId());
                queues.delivery().wake();
                analysis.lesions().forEach(lesion -> metrics.scored(lesion.probability()));
            }
            return true;
        });
    }

    private List<GivenRegion.Boxed> tableBoxes(String studyKey, DataSet header, List<Check> faults) {
        if (settings.boxes().isEmpty()) {
            return List.of();
        }
        boolean otherVisits = database.read(entities -> new StudyIndex(entities).hasOtherMrStudy(header, studyKey));
        try {
            return settings.boxes().get().boxesFor(header, otherVisits);
        } catch (Refusal refusal) {
            faults.add(refusal.check().fixedBy("the box was not used"));
            return List.of();
        }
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
