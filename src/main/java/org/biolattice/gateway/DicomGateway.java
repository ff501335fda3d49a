package org.biolattice.gateway;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.Optional;
import org.biolattice.dicom.net.DicomServer;
import org.biolattice.workflow.Workflow;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.NodeSettings;
import org.eclipse.microprofile.health.HealthCheckResponse;

/** Serves the DICOM port. The node is ready once that port accepts associations; the model is loaded before. */
@Singleton
public class DicomGateway {
    private final DicomPort port;
    private final DimseServices services;
    private final Workflow workflow;
    private final NodeSettings settings;
    private final NodeMetrics metrics;
    private volatile Optional<DicomServer> server = Optional.empty();
    private volatile boolean running;

    DicomGateway(
            DicomPort port, DimseServices services, Workflow workflow, NodeSettings settings, NodeMetrics metrics) {
        this.port = port;
        this.services = services;
        this.workflow = workflow;
        this.settings = settings;
        this.metrics = metrics;
    }

    void start(@Observes StartupEvent event) {
        workflow.start();
        server = Optional.ofNullable(port.listener())
                .map(listener -> new DicomServer(listener, services, settings.timeouts(), port.admission()));
        metrics.watchAssociations(
                () -> server.map(DicomServer::openAssociations).orElse(0));
        running = true;
    }

    /** Reception ends first, so that what it hands on is in the database before that closes. */
    void stop(@Observes ShutdownEvent event) throws IOException {
        running = false;
        if (server.isPresent()) {
            server.get().close();
        }
        workflow.stop();
    }

    boolean hasDied() {
        return server.filter(DicomServer::hasDied).isPresent();
    }

    HealthCheckResponse readiness() {
        ServerSocket listener = port.listener();
        return listener == null
                ? HealthCheckResponse.named("Worker").status(running).build()
                : HealthCheckResponse.named("DICOM port")
                        .status(running && !listener.isClosed() && !hasDied())
                        .withData("port", listener.getLocalPort())
                        .build();
    }
}
