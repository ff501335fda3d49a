package org.biolattice.workflow;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.biolattice.archive.FileStore;
import org.biolattice.text.Causes;
import org.biolattice.workflow.analysing.AnalysisJobs;
import org.biolattice.workflow.delivering.DeliveryJobs;
import org.biolattice.workflow.keeping.Deletion;
import org.biolattice.workflow.keeping.Keeper;
import org.biolattice.workflow.keeping.Retention;
import org.biolattice.workflow.monitoring.Backlog;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.receiving.Reception;
import org.biolattice.workflow.setup.Duty;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.Operations;
import org.biolattice.workflow.state.Claims;
import org.biolattice.workflow.state.Database;
import org.biolattice.workflow.state.Queues;
import org.jboss.logging.Logger;

/** Starts and stops the node's background work. */
@Singleton
public class Workflow {
    private static final Logger LOG = Logger.getLogger(Workflow.class);

    private interface Chore {
        void run() throws IOException;
    }

    private final NodeSettings settings;
    private final FileStore store;
    private final Database database;
    private final AnalysisJobs analyses;
    private final Queues queues;
    private final DeliveryJobs deliveryJobs;
    private final Reception reception;
    private final Keeper keeper;
    private final Reanalysis reanalysis;
    private final Duty duty;
    private final Deletion deletion;
    private final Retention retention;
    private final Claims claims;
    private final Backlog backlog;
    private final NodeMetrics metrics;

    /** A thread for each chore, so that a long rebuild or a database that hangs holds up no other. */
    private final ScheduledExecutorService chores =
            Executors.newScheduledThreadPool(10, task -> new Thread(task, "chores"));

    Workflow(
            NodeSettings settings,
            FileStore store,
            Database database,
            AnalysisJobs analyses,
            Queues queues,
            DeliveryJobs deliveryJobs,
            Reception reception,
            Keeper keeper,
            Reanalysis reanalysis,
            Duty duty,
            Deletion deletion,
            Retention retention,
            Claims claims,
            Backlog backlog,
            NodeMetrics metrics) {
        this.settings = settings;
        this.store = store;
        this.database = database;
        this.analyses = analyses;
        this.queues = queues;
        this.deliveryJobs = deliveryJobs;
        this.reception = reception;
        this.keeper = keeper;
        this.reanalysis = reanalysis;
        this.duty = duty;
        this.deletion = deletion;
        this.retention = retention;
        this.claims = claims;
        this.backlog = backlog;
        this.metrics = metrics;
    }

    public void start() {
        try {
            if (database.isOpen()) {
                prepare();
            } else {
                keeper.prepareFolder();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (duty == Duty.MAINTENANCE) {
            return;
        }
        metrics.watch(backlog);
        every(1, "Renewing claims", claims::showLife);
        if (database.isOpen()) {
            startWork();
            return;
        }
        LOG.warn("The database is away. Instances are stored, and are indexed when it is back");
        every(2, "Reaching the database", () -> {
            if (!database.isOpen()) {
                database.open(this::prepare);
                startWork();
            }
        });
    }

    private void prepare() throws IOException {
        keeper.prepare();
        if (duty == Duty.SERVING && settings.operations().role().receives()) {
            keeper.indexInterruptedReceptions();
        }
    }

    private void startWork() {
        Operations operations = settings.operations();
        if (!operations.shared()) {
            queues.analysis().takeOverAll();
            queues.delivery().takeOverAll();
        }
        if (operations.role().analyses()) {
            queues.analysis().start(1, analyses::run);
        }
        if (!operations.shared() || !settings.destinations().isEmpty()) {
            queues.delivery().start(deliveryJobs.threads(), deliveryJobs::run);
        }
        every(1, "Measuring the queues", () -> {
            backlog.measure();
            metrics.followModel();
        });
        every(1, "Handing on idle studies", reception::handOnIdle);
        every(1, "Recovery", () -> keeper.recover(chores::isShutdown));
        every(2, "Watching the database", keeper::watchDatabase);
        every(2, "Comparing files and index", () -> keeper.compareIfDue(chores::isShutdown));
        every(1, "Verifying", keeper::answerRequests);
        every(1, "Answering commands", reanalysis::answerRequests);
        every(1, "Reanalysis", reanalysis::advance);
        every(5, "Retention", () -> {
            store.discardLeftovers(FileStore.LEFTOVER_AGE);
            deletion.finishInterrupted(false);
            retention.enforce();
        });
    }

    /** Lets running jobs finish for a while; any that do not are taken up again at the next start. */
    public void stop() throws IOException {
        chores.shutdown();
        analyses.stop();
        queues.analysis().stop();
        queues.delivery().stop();
        database.sync();
    }

    // The chore's failures are all caught, so its future has nothing to tell.
    @SuppressWarnings("FutureReturnValueIgnored")
    private void every(int seconds, String name, Chore chore) {
        var failing = new AtomicBoolean();
        Runnable guarded = () -> {
            try {
                chore.run();
                if (failing.getAndSet(false)) {
                    LOG.infof("%s works again", name);
                }
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                if (!failing.getAndSet(true) && !chores.isShutdown()) {
                    LOG.warnf("%s failed, and is being tried again: %s", name, Causes.describe(e));
                }
            }
        };
        chores.scheduleWithFixedDelay(guarded, 0, seconds, TimeUnit.SECONDS);
    }
}
