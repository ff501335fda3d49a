package org.biolattice.workflow;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.files.WholeFile;
import org.biolattice.model.Scorer;
import org.biolattice.report.tables.ChangeTable;
import org.biolattice.result.Provenance;
import org.biolattice.result.StoredResult;
import org.biolattice.workflow.analysing.PatientResults;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.ServingModel;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;

/** Carries out a {@link ReanalysisPlan}. It queues a study only when no other is due, so a new one waits for one analysis at most. */
@Singleton
public class Reanalysis {

    private final Studies studies;
    private final NodeSettings settings;
    private final ServingModel model;
    private final Path dataDir;

    private interface Step<T> {
        T take() throws IOException;
    }

    Reanalysis(Studies studies, NodeSettings settings, ServingModel model) {
        this.studies = studies;
        this.settings = settings;
        this.model = model;
        dataDir = settings.dataDir();
    }

    public Optional<ReanalysisPlan> latest() throws IOException {
        return ReanalysisPlan.read(dataDir);
    }

    public Path changes() {
        return ReanalysisPlan.changesIn(dataDir);
    }

    /** It changes nothing. A patient's visits go in their order, since the later ones follow the first. */
    public ReanalysisPlan propose(StudySearch search) throws IOException {
        List<StudyProgress> matching = studies.matching(search).stream()
                .filter(study -> study.state().isFinal())
                .toList();
        String scorer = Scorer.digestOf(model.folder().orElse(null));
        List<StudyProgress> outdated = new ArrayList<>();
        for (StudyProgress study : matching) {
            Provenance today = Provenance.of(
                    study.choice()
                            .applyTo(settings.analysis()
                                    .withFtv(studies.patients().ftvChoicesOf(study))),
                    scorer);
            if (study.state() != StudyState.SKIPPED
                    && !resultOf(study.studyId(), study.revision()).provenance().hasMeansOf(today)) {
                outdated.add(study);
            }
        }
        var estimate = new ReanalysisPlan.Estimate(
                matching.size(),
                outdated.size(),
                (int) matching.stream()
                        .filter(study -> study.review().isPresent())
                        .count(),
                outdated.stream().mapToInt(this::resultsOf).sum(),
                matching.stream().mapToInt(this::resultsOf).sum());
        return new ReanalysisPlan(
                ReanalysisPlan.State.RUNNING,
                estimate,
                matching.stream()
                        .map(study -> new ReanalysisPlan.Entry(study.studyId(), study.revision()))
                        .toList(),
                0);
    }

    public ReanalysisPlan start(StudySearch search) throws IOException {
        ReanalysisPlan plan = propose(search);
        return inTurn(() -> {
            if (plan.studies().isEmpty()
                    || latest().filter(ReanalysisPlan::runs).isPresent()) {
                throw new Refusal(
                        CheckKind.NOT_NOW,
                        plan.studies().isEmpty()
                                ? "no study matches"
                                : "a reanalysis is running; wait for it, or stop it");
            }
            Files.deleteIfExists(changes());
            plan.write(dataDir);
            return plan;
        });
    }

    /** The study in hand is finished, and is in the table of changes only if it was by now. */
    public ReanalysisPlan stop() throws IOException {
        return inTurn(() -> {
            ReanalysisPlan plan = latest().filter(ReanalysisPlan::runs)
                    .orElseThrow(() -> new Refusal(CheckKind.NOT_NOW, "no reanalysis is running"));
            return end(plan, ReanalysisPlan.State.STOPPED, isInHand(plan) ? plan.queued() - 1 : plan.queued());
        });
    }

    /** Takes the next step, if its time has come. */
    public void advance() throws IOException {
        if (latest().filter(ReanalysisPlan::runs).isEmpty()) {
            return;
        }
        inTurn(() -> {
            ReanalysisPlan plan = latest().orElseThrow();
            Instant due = studies.queues().analysis().size().oldestDue();
            if (!plan.runs()
                    || isInHand(plan)
                    || (due != null && !due.isAfter(studies.clock().instant()))) {
                return plan;
            }
            if (plan.queued() == plan.studies().size()) {
                return end(plan, ReanalysisPlan.State.DONE, plan.queued());
            }
            Optional<Studies.Overview> next =
                    studies.findByKey(plan.studies().get(plan.queued()).studyKey());
            if (next.isPresent() && next.get().progress().state().isFinal()) {
                studies.analyseNow(next.get());
            }
            new ReanalysisPlan(plan.state(), plan.estimate(), plan.studies(), plan.queued() + 1).write(dataDir);
            return plan;
        });
    }

    /** Answers the commands that ask by a file. */
    void answerRequests() throws IOException {
        new NodeRequests(dataDir).answer((action, search) -> switch (action) {
            case MATCH ->
                new NodeRequests.Answer(
                        studies.matching(search).stream()
                                .map(StudyProgress::studyId)
                                .toList(),
                        null,
                        null);
            case ESTIMATE -> NodeRequests.Answer.of(propose(search));
            case START -> NodeRequests.Answer.of(start(search));
            case STOP -> NodeRequests.Answer.of(stop());
        });
    }

    private boolean isInHand(ReanalysisPlan plan) {
        return plan.queued() > 0
                && studies.findByKey(plan.studies().get(plan.queued() - 1).studyKey())
                        .filter(study -> !study.progress().state().isFinal())
                        .isPresent();
    }

    private ReanalysisPlan end(ReanalysisPlan plan, ReanalysisPlan.State state, int done) throws IOException {
        WholeFile.write(changes(), out -> {
            var table = new ChangeTable(out);
            for (ReanalysisPlan.Entry entry : plan.studies().subList(0, done)) {
                Studies.Overview now = studies.findByKey(entry.studyKey()).orElse(null);
                if (now != null) {
                    StoredResult after = now.progress().state() == StudyState.FAILED
                            ? StoredResult.without(
                                            StudyState.FAILED.label(),
                                            now.progress().reason())
                                    .named(PatientResults.nameOf(now.study()))
                            : studies.patients().latestOf(now.study(), now.progress());
                    table.row(
                            resultOf(entry.studyKey(), entry.revision()),
                            entry.revision(),
                            after,
                            now.progress().revision());
                }
            }
            table.flush();
        });
        var ended = new ReanalysisPlan(state, plan.estimate(), plan.studies(), done);
        ended.write(dataDir);
        return ended;
    }

    private StoredResult resultOf(String studyKey, int revision) {
        return revision == 0
                ? StoredResult.without("", "")
                : PatientResults.resultIn(studies.store().resultFolder(studyKey, revision));
    }

    /** As many as its latest revision has, for each destination that wants them. */
    private int resultsOf(StudyProgress study) {
        Set<String> names = studies.database().read(entities -> Revision.of(entities, study.studyId())).stream()
                .findFirst()
                .map(revision -> revision.objects().keySet())
                .orElse(Set.of());
        return (int) settings.destinations().stream()
                .flatMap(destination -> destination.kinds().stream())
                .flatMap(kind -> names.stream()
                        .filter(name -> name.startsWith(kind.label().replaceFirst("s$", ""))))
                .count();
    }

    /** Among the threads of this process, and the processes that share the data folder. */
    private synchronized <T> T inTurn(Step<T> step) throws IOException {
        Path lock = Files.createDirectories(ReanalysisPlan.folderIn(dataDir)).resolve("lock");
        try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.lock();
            return step.take();
        }
    }
}
