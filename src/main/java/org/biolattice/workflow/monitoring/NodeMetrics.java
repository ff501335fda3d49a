package org.biolattice.workflow.monitoring;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.dicom.net.Tls;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.ServingModel;
import org.biolattice.workflow.state.ArchiveIdentity;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.StudyState;

/** The node's Prometheus metrics. Labels come from fixed sets, and every series exists from the start. */
@Singleton
public class NodeMetrics {
    /** The parts of a study's way that are timed. */
    public enum Stage {
        HEADERS,
        ALIGNMENT,
        LESIONS,
        RESULTS,
        DELIVERY
    }

    private final MeterRegistry registry;
    private final ServingModel model;
    private final Counter associations;
    private final Counter refusedAssociations;
    private final Counter refusedRequests;
    private final Counter bytes;
    private final Counter deletions;
    private final Timer analyses;
    private final DistributionSummary scores;
    private final MultiGauge modelInfo;

    NodeMetrics(
            MeterRegistry registry,
            ServingModel model,
            FileStore store,
            Damage damage,
            ArchiveIdentity identity,
            NodeSettings settings)
            throws IOException {
        this.registry = registry;
        this.model = model;
        associations = counter("associations", "Associations accepted");
        refusedAssociations = counter("refusals", "Callers turned away", "protocol", "dicom");
        refusedRequests = counter("refusals", "Callers turned away", "protocol", "http");
        bytes = counter("received.bytes", "Bytes of instances stored");
        deletions = counter("deletions", "Studies deleted, by a person or by retention");
        List.of(true, false).forEach(this::earlyAnalyses);
        analyses = Timer.builder("biolattice.analysis")
                .description("From the start of an analysis to its stored results")
                .register(registry);
        scores = DistributionSummary.builder("biolattice.score")
                .description("The model's probability for each finding")
                .serviceLevelObjectives(IntStream.rangeClosed(1, 10)
                        .mapToDouble(tenths -> tenths / 10.0)
                        .toArray())
                .register(registry);
        modelInfo = MultiGauge.builder("biolattice.model.info")
                .description("The model in service")
                .register(registry);
        followModel();
        model.processor()
                .ifPresent(processor ->
                        gauge("device.info", "What the model runs on", () -> 1, "device", processor.label()));
        gauge("disk.free.bytes", "Free space on the data folder's disk", store::freeBytes);
        gauge("disk.size.bytes", "The size of the data folder's disk", store::totalBytes);
        gauge(
                "disk.reserve.bytes",
                "The free space below which instances are refused",
                settings.operations()::leastFreeBytes);
        gauge(
                "process.info",
                "This process's role",
                () -> 1,
                "role",
                settings.operations().role().name().toLowerCase(Locale.ROOT));
        gauge(
                "data.folder.up",
                "Whether the data folder is the one that the database indexes",
                () -> identity.isFolderPresent() ? 1 : 0);
        Tls tls = settings.operations().tls();
        if (tls.expiry().isPresent()) {
            gauge(
                    "certificate.expiry.timestamp.seconds",
                    "When our certificate expires",
                    () -> tls.expiry().orElseThrow().getEpochSecond());
        }
        gauge("damaged.studies", "Studies with damage that the node could not mend", damage::count);
        Stream.of(true, false).forEach(this::instances);
        EnumSet.range(StudyState.ANALYSED, StudyState.FAILED).forEach(this::studies);
        EnumSet.complementOf(EnumSet.of(Delivery.State.COMMITTING)).forEach(this::deliveries);
        Stream.of(Stage.values()).forEach(this::stage);
    }

    /** Looks which model now serves. */
    public final void followModel() throws IOException {
        modelInfo.register(
                List.of(MultiGauge.Row.of(Tags.of("name", model.card().name()), 1)));
    }

    public void associationAccepted() {
        associations.increment();
    }

    public void associationRefused() {
        refusedAssociations.increment();
    }

    public void requestRefused() {
        refusedRequests.increment();
    }

    public void watchAssociations(Supplier<Number> open) {
        gauge("open.associations", "Associations open now", open);
    }

    public void instanceStored(long size) {
        instances(true).increment();
        bytes.increment((double) size);
    }

    public void instanceRejected() {
        instances(false).increment();
    }

    public void studyEnded(StudyState outcome) {
        studies(outcome).increment();
    }

    public void studyDeleted() {
        deletions.increment();
    }

    /** An analysis that began during a quiet period has been published, or thrown away. */
    public void workedAhead(boolean used) {
        earlyAnalyses(used).increment();
    }

    private Counter earlyAnalyses(boolean used) {
        return counter(
                "early.analyses", "Analyses that began during a quiet period", "outcome", used ? "used" : "discarded");
    }

    public void analysisTook(Duration duration) {
        analyses.record(duration);
    }

    public void stageTook(Stage stage, Duration duration) {
        stage(stage).record(duration);
    }

    /** Is told as each stage ends, and times it from the end of the one before. */
    public Consumer<Stage> stopwatch() {
        var last = new AtomicLong(System.nanoTime());
        return stage -> stageTook(stage, Duration.ofNanos(System.nanoTime() - last.getAndSet(System.nanoTime())));
    }

    public void scored(double probability) {
        scores.record(probability);
    }

    public void deliveryTried(Delivery.State outcome) {
        deliveries(outcome).increment();
    }

    public void watch(Backlog backlog) {
        // An empty queue and one that cannot be measured must not look alike.
        Function<ToLongFunction<Backlog.Snapshot>, Supplier<Number>> measured =
                figure -> () -> backlog.isCurrent() ? (double) figure.applyAsLong(backlog.latest()) : Double.NaN;
        gauge("database.up", "Whether the database answers", () -> backlog.isCurrent() ? 1 : 0);
        queue(
                "analysis",
                measured.apply(Backlog.Snapshot::analysisJobs),
                measured.apply(Backlog.Snapshot::studies),
                measured.apply(Backlog.Snapshot::analysisAge));
        queue(
                "delivery",
                measured.apply(Backlog.Snapshot::deliveryJobs),
                measured.apply(Backlog.Snapshot::results),
                measured.apply(Backlog.Snapshot::deliveryAge));
        gauge(
                "failed.deliveries",
                "Results that were refused or given up, and can be sent again",
                () -> backlog.latest().failedResults());
        gauge(
                "archive.bytes",
                "The size of all studies and results",
                () -> backlog.latest().archiveBytes());
    }

    private void queue(String name, Supplier<Number> jobs, Supplier<Number> depth, Supplier<Number> age) {
        gauge("jobs", "Jobs waiting or running", jobs, "queue", name);
        gauge("queue.depth", "Studies not yet analysed, or results not yet delivered", depth, "queue", name);
        gauge("queue.age.seconds", "The longest wait for a worker, or for a destination", age, "queue", name);
    }

    private Counter instances(boolean stored) {
        return counter("instances", "Instances received", "outcome", stored ? "stored" : "rejected");
    }

    private Counter studies(StudyState outcome) {
        return counter("studies", "Analyses ended", "outcome", outcome.label());
    }

    private Counter deliveries(Delivery.State outcome) {
        return counter(
                "deliveries",
                "Attempts to deliver one result",
                "outcome",
                outcome == Delivery.State.PENDING ? "retried" : outcome.label());
    }

    private Timer stage(Stage stage) {
        return Timer.builder("biolattice.stage")
                .tag("stage", stage.name().toLowerCase(Locale.ROOT))
                .description("Time in each stage of a study's way")
                .serviceLevelObjectives(IntStream.range(0, 12)
                        .mapToObj(step -> Duration.ofMillis(50L << step))
                        .toArray(Duration[]::new))
                .register(registry);
    }

    private Counter counter(String name, String description, String... tags) {
        return Counter.builder("biolattice." + name)
                .tags(tags)
                .description(description)
                .register(registry);
    }

    private void gauge(String name, String description, Supplier<Number> value, String... tags) {
        Gauge.builder("biolattice." + name, value)
                .tags(tags)
                .description(description)
                .register(registry);
    }
}
