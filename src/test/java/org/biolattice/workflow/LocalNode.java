package org.biolattice.workflow;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.StudyIndex;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.model.Processor;
import org.biolattice.result.StoredResult;
import org.biolattice.testing.ManualClock;
import org.biolattice.testing.Postgres;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.workflow.analysing.AnalysisJobs;
import org.biolattice.workflow.delivering.DeliveryJobs;
import org.biolattice.workflow.keeping.Keeper;
import org.biolattice.workflow.keeping.Verification;
import org.biolattice.workflow.monitoring.Backlog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.receiving.Intake;
import org.biolattice.workflow.receiving.Reception;
import org.biolattice.workflow.setup.Destination;
import org.biolattice.workflow.setup.Duty;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.Operations;
import org.biolattice.workflow.setup.ServingModel;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.JobQueue;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.Transactions;

/** The node's workflow in the test's own JVM. Nothing happens unless the test sends, works, or advances the clock. */
final class LocalNode implements AutoCloseable {
    static final Duration QUIET = Duration.ofSeconds(30);
    static final Caller SENDER = new Caller("TEST", "127.0.0.1");

    private static ServingModel model;

    final ManualClock clock = new ManualClock();
    final Path dataDir;
    final FileStore store;
    private final Map<Class<?>, Object> beans = new HashMap<>();
    private final JdbcTransactions transactions;
    private final SimpleMeterRegistry meters = new SimpleMeterRegistry();

    LocalNode(Path folder, Object... destinations) throws IOException {
        this(folder, null, TestData.STILL, Operations.DEFAULT, destinations);
    }

    /** On H2 if there is no PostgreSQL. */
    LocalNode(Path folder, Postgres postgres, AnalysisSettings analysis, Operations operations, Object... destinations)
            throws IOException {
        dataDir = folder.resolve("data");
        store = new FileStore(dataDir, FileStore.LEFTOVER_AGE);
        transactions = postgres == null
                ? new JdbcTransactions("jdbc:h2:retry:" + dataDir.resolve("index"), "sa")
                : new JdbcTransactions(postgres.urlOf("postgres"), "postgres");
        var settings = new NodeSettings(
                dataDir,
                "BIOLATTICE",
                Arrays.stream(destinations)
                        .map(String::valueOf)
                        .map(Destination::parse)
                        .toList(),
                List.of(),
                QUIET,
                Timeouts.DEFAULT,
                analysis,
                Optional.empty(),
                operations);
        beans.putAll(Map.of(
                NodeSettings.class,
                settings,
                FileStore.class,
                store,
                Transactions.class,
                transactions,
                Clock.class,
                clock,
                Duty.class,
                Duty.SERVING,
                MeterRegistry.class,
                meters,
                ServingModel.class,
                sharedModel()));
        get(Keeper.class).prepare();
        get(Keeper.class).indexInterruptedReceptions();
    }

    /** Made as Quarkus would, through the constructor that is not public, or else the only one. */
    <T> T get(Class<T> type) {
        if (!beans.containsKey(type)) {
            Constructor<?> constructor = Collections.min(
                    List.of(type.getDeclaredConstructors()),
                    Comparator.comparing(each -> Modifier.isPublic(each.getModifiers())));
            constructor.setAccessible(true);
            try {
                beans.put(
                        type,
                        constructor.newInstance(Arrays.stream(constructor.getParameterTypes())
                                .map(this::get)
                                .toArray()));
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("cannot make " + type, e);
            }
        }
        return type.cast(beans.get(type));
    }

    Intake associate() {
        return get(Reception.class).openAssociation(SENDER);
    }

    static Status store(Intake association, DataSet object) throws IOException {
        return association
                .store(out -> DicomFile.write(object, out), DataSet.EMPTY)
                .status();
    }

    /** In one association. */
    void send(List<DataSet> objects) throws IOException {
        try (Intake association = associate()) {
            for (DataSet object : objects) {
                assertThat(store(association, object)).isEqualTo(Status.SUCCESS);
            }
        }
    }

    /** Sends the study, lets its quiet period pass, and returns its UID. */
    String take(SmallStudy study) throws IOException {
        send(study.images());
        after(QUIET);
        return study.studyUid();
    }

    /** Advances the clock, and then does all that is due. */
    void after(Duration time) throws IOException {
        clock.advance(time);
        do {
            get(Reception.class).handOnIdle();
            get(Keeper.class).recover(() -> false);
        } while (runDue("analysis", get(AnalysisJobs.class)::run) || runDue("delivery", get(DeliveryJobs.class)::run));
        get(Backlog.class).measure();
    }

    void work() throws IOException {
        after(Duration.ZERO);
    }

    Studies.Overview study(String uid) {
        return get(Studies.class).find(uid).orElseThrow();
    }

    StudyProgress progress(String uid) {
        return study(uid).progress();
    }

    StoredResult result(String uid) throws IOException {
        return StoredResult.read(store.resultFolder(uid, progress(uid).revision()));
    }

    List<String> deliveryStates(String uid) {
        return study(uid).deliveries().stream()
                .map(delivery -> delivery.state().label())
                .toList();
    }

    /** The headers of all that a query for the study finds and can open. */
    List<DataSet> served(String uid) throws IOException {
        List<DataSet> headers = new ArrayList<>();
        for (String key : get(Database.class).read(entities -> new StudyIndex(entities).instanceKeys(uid))) {
            try {
                headers.add(DicomFile.open(store.path(key)).header());
            } catch (NoSuchFileException movedMeanwhile) {
                /* It cannot be served either. */
            }
        }
        return headers;
    }

    Verification verify(boolean repair) throws IOException {
        return get(Keeper.class).verify(repair, FileScan.Progress.NONE);
    }

    /** How often an analysis has come to the end of this stage. */
    long passed(String stage) {
        return meters.get("biolattice.stage").tag("stage", stage).timer().count();
    }

    double earlyAnalyses(String outcome) {
        return meters.get("biolattice.early.analyses")
                .tag("outcome", outcome)
                .counter()
                .count();
    }

    @Override
    public void close() throws SQLException {
        transactions.close();
    }

    /** Runs the queue's longest overdue job, as its scheduler would. False if none is due. */
    private boolean runDue(String queue, JobQueue.Job job) throws IOException {
        List<?> due = transactions.run(entities -> entities.createNativeQuery("select task_instance from " + queue
                        + "_job where execution_time <= ?1 order by execution_time")
                .setParameter(1, clock.instant())
                .getResultList());
        if (due.isEmpty()) {
            return false;
        }
        Optional<Instant> again = job.run((String) due.get(0));
        transactions.run(entities -> again.map(time -> entities.createNativeQuery(
                                "update " + queue + "_job set execution_time = ?2 where task_instance = ?1")
                        .setParameter(2, time))
                .orElseGet(() -> entities.createNativeQuery("delete from " + queue + "_job where task_instance = ?1"))
                .setParameter(1, due.get(0))
                .executeUpdate());
        return true;
    }

    private static synchronized ServingModel sharedModel() throws IOException {
        if (model == null) {
            model = new ServingModel(Path.of("target", "no-chosen-model"), null, Processor.CPU);
        }
        return model;
    }
}
