package org.biolattice.workflow;

import io.micrometer.core.instrument.Counter;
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
import java.util.stream.Stream;

/** The node's Prometheus metrics. Labels come from fixed sets, and every series exists from the start. */
@Singleton
public class NodeMetrics {
    private final MeterRegistry registry;
    private final Counter associations;
    private final Counter bytes;
    private final Timer analyses;

    private final ServingModel model;
    private final MultiGauge modelInfo;

    NodeMetrics(MeterRegistry registry, ServingModel model) throws IOException {
        this.model = model;
        this.registry = registry;
        associations = Counter.builder("biolattice.associations")
                .description("Associations accepted")
                .register(registry);
        bytes = Counter.builder("biolattice.received")
                .baseUnit("bytes")
                .description("Bytes of instances stored")
                .register(registry);
        analyses = Timer.builder("biolattice.analysis")
                .description("From the start of an analysis to its stored results")
                .register(registry);
        modelInfo = MultiGauge.builder("biolattice.model.info")
                .description("The model in service")
                .register(registry);
        followModel();
        Stream.of(true, false).forEach(this::instances);
        EnumSet.range(StudyState.ANALYSED, StudyState.FAILED).forEach(this::studies);
        Stream.of(Delivery.State.values()).forEach(this::deliveries);
    }

    /** Looks which model now serves. */
    public final void followModel() throws IOException {
        modelInfo.register(
                List.of(MultiGauge.Row.of(Tags.of("name", model.card().name()), 1)));
    }

    public void associationAccepted() {
        associations.increment();
    }

    void instanceStored(long size) {
        instances(true).increment();
        bytes.increment((double) size);
    }

    void instanceRejected() {
        instances(false).increment();
    }

    void studyEnded(StudyState outcome) {
        studies(outcome).increment();
    }

    void analysisTook(Duration duration) {
        analyses.record(duration);
    }

    void deliveryTried(Delivery.State outcome) {
        deliveries(outcome).increment();
    }

    void watch(String queue, JobQueue jobs) {
        Gauge.builder("biolattice.jobs", jobs::size)
                .tag("queue", queue)
                .description("Jobs waiting or running")
                .register(registry);
    }

    private Counter instances(boolean stored) {
        return Counter.builder("biolattice.instances")
                .tag("outcome", stored ? "stored" : "rejected")
                .description("Instances received")
                .register(registry);
    }

    private Counter studies(StudyState outcome) {
        return Counter.builder("biolattice.studies")
                .tag("outcome", outcome.label())
                .description("Analyses ended")
                .register(registry);
    }

    private Counter deliveries(Delivery.State outcome) {
        return Counter.builder("biolattice.deliveries")
                .tag("outcome", outcome == Delivery.State.PENDING ? "retried" : outcome.label())
                .description("Attempts to deliver one result")
                .register(registry);
    }
}
