package org.biolattice.workflow;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.biolattice.dicom.Causes;
import org.jboss.logging.Logger;

/** Starts and stops the node's background work. */
@Singleton
public class Workflow {
    private static final Logger LOG = Logger.getLogger(Workflow.class);
    private static final long SWEEP_SECONDS = 5;

    private final Reception reception;
    private final Database database;
    private final Map<String, JobQueue> queues;
    private final ScheduledExecutorService sweeper =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "sweeper"));

    Workflow(
            Reception reception,
            Database database,
            AnalysisJobs analyses,
            DeliveryJobs deliveries,
            NodeMetrics metrics) {
        this.reception = reception;
        this.database = database;
        this.queues = Map.of("analysis", analyses.queue(), "delivery", deliveries.queue());
        queues.forEach(metrics::watch);
    }

    // The sweep catches everything, so its future has nothing to tell.
    @SuppressWarnings("FutureReturnValueIgnored")
    public void start() {
        queues.values().forEach(JobQueue::start);
        sweeper.scheduleWithFixedDelay(this::sweep, 0, SWEEP_SECONDS, TimeUnit.SECONDS);
    }

    /** Lets running jobs finish for a while; any that do not are taken up again at the next start. */
    public void stop() throws IOException {
        sweeper.shutdown();
        queues.values().forEach(JobQueue::stop);
        database.sync();
    }

    private void sweep() {
        try {
            reception.sweep();
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            LOG.warnf("Interrupted receptions will be recovered later: %s", Causes.describe(e));
        }
    }
}
