package org.biolattice.workflow;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.jboss.logging.Logger;

/** Analyses each study once it is quiet, one at a time. */
@Singleton
class AnalysisJobs {
    private static final Logger LOG = Logger.getLogger(AnalysisJobs.class);
    private static final int MOST_ATTEMPTS = 3;

    /** A study with slices missing is given this many quiet periods in all before it is taken as it is. */
    private static final int PATIENCE = 4;

    private final FileStore store;
    private final Database database;
    private final Revisions revisions;
    private final ServingModel model;
    private final NodeSettings settings;
    private final NodeMetrics metrics;
    private final Clock clock;
    private final JobQueue queue;

    AnalysisJobs(
            FileStore store,
            Database database,
            Revisions revisions,
            ServingModel model,
            NodeSettings settings,
            NodeMetrics metrics,
            Clock clock,
            DataSource dataSource) {
        this.store = store;
        this.database = database;
        this.revisions = revisions;
        this.model = model;
        this.settings = settings;
        this.metrics = metrics;
        this.clock = clock;
        this.queue = new JobQueue("analysis", 1, this::run, dataSource, clock);
    }

    JobQueue queue() {
        return queue;
    }

    /** Each arrival gets a job of its own and overtakes the ones before, so no running job has to be changed. */
    void after(Duration quietPeriod, StudyProgress progress) {
        progress.restart();
        queue.add(progress.studyId() + " " + progress.arrival(), clock.instant().plus(quietPeriod));
    }

    void now(EntityManager entities, String studyKey) {
        after(Duration.ZERO, entities.find(StudyProgress.class, studyKey));
    }

    private Optional<Instant> run(String id) throws IOException {
        String studyKey = id.substring(0, id.indexOf(' '));
        StudyProgress progress = database.read(entities -> entities.find(StudyProgress.class, studyKey));
        if (!id.equals(studyKey + " " + progress.arrival()) || progress.state().isFinal()) {
            return Optional.empty();
        }
        if (isArriving(studyKey)) {
            return Optional.of(clock.instant().plusSeconds(1));
        }
        if (progress.attempts() >= MOST_ATTEMPTS) {
            end(
                    progress,
                    StudyState.FAILED,
                    "the analysis broke down " + MOST_ATTEMPTS + " times: "
                            + (progress.reason().isEmpty() ? "the process was stopped" : progress.reason()));
            return Optional.empty();
        }
        unlessOvertaken(progress, StudyProgress::beginAttempt);
        database.sync();
        try {
            return analyse(progress);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.debug("The analysis broke down", e);
            unlessOvertaken(progress, current -> current.enter(StudyState.ANALYSING, Causes.describe(e)));
            throw e;
        }
    }

    private Optional<Instant> analyse(StudyProgress progress) throws IOException {
        Instant start = clock.instant();
        try (FileScan study = store.scan(progress.studyId())) {
            if (study.files().isEmpty()) {
                throw new IOException("none of the study's files can be read");
            }
            AnalysisSettings own = progress.choice()
                    .applyTo(settings.analysisFor()
                            .apply(Analyser.patientOf(study.files()).text(Tag.PATIENT_ID)));
            Analysis analysis = new Analyser(model.scorer(), own)
                    .analyse(study.files(), drawingSince(progress.chosenAt(), study.files()), Analyser.faultsOf(study));
            Instant patienceEnds =
                    progress.receivedAt().plus(settings.quietPeriod().multipliedBy(PATIENCE));
            if (analysis.seemsIncomplete() && start.isBefore(patienceEnds)) {
                unlessOvertaken(progress, current -> current.waitFor("slices are missing, and may still arrive"));
                return Optional.of(patienceEnds);
            }
            // Results for images that have since been added to would only be replaced at once.
            if (isArriving(progress.studyId()) || !unlessOvertaken(progress, current -> {})) {
                unlessOvertaken(progress, current -> current.waitFor(""));
                return Optional.of(clock.instant().plusSeconds(1));
            }
            revisions.publish(progress.studyId(), analysis);
            metrics.analysisTook(Duration.between(start, clock.instant()));
            end(progress, StudyState.of(analysis.status()), analysis.reason());
            return Optional.empty();
        }
    }

    /** The drawing that came last, going by the archive, since viewers' clocks differ. */
    private static Optional<DicomFile> drawingSince(Instant since, List<DicomFile> study) throws IOException {
        var byArrival = new TreeMap<Instant, DicomFile>();
        for (DicomFile file : study) {
            if (Drawings.isDrawing(file.header())) {
                byArrival.put(Files.getLastModifiedTime(file.path()).toInstant(), file);
            }
        }
        return Optional.ofNullable(byArrival.tailMap(since, false).lastEntry()).map(Map.Entry::getValue);
    }

    private boolean isArriving(String studyKey) throws IOException {
        return store.claims().stream().anyMatch(claim -> claim.studyKey().equals(studyKey));
    }

    private void end(StudyProgress progress, StudyState outcome, String reason) {
        metrics.studyEnded(outcome);
        unlessOvertaken(progress, current -> current.enter(outcome, reason));
        LOG.infof("Study %s %s: %s", progress.studyId(), outcome.label(), Causes.oneLine(reason));
    }

    /** Returns false, and changes nothing, if more of the study has come since it was read. */
    private boolean unlessOvertaken(StudyProgress asRead, Consumer<StudyProgress> change) {
        return database.update(entities -> {
            StudyProgress current = entities.find(StudyProgress.class, asRead.studyId());
            boolean same = current.arrival() == asRead.arrival();
            if (same) {
                change.accept(current);
            }
            return same;
        });
    }
}
