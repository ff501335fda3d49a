package org.biolattice.gateway;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.ServerSocket;
import org.biolattice.dicom.net.DicomServer;
import org.biolattice.workflow.NodeSettings;
import org.biolattice.workflow.Workflow;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;
import org.jspecify.annotations.Nullable;

/** Serves the DICOM port. The node is ready once that port accepts associations; the model is loaded before. */
@Readiness
@Singleton
public class DicomGateway implements HealthCheck {
    private final ServerSocket listener;
    private final DimseServices services;
    private final Workflow workflow;
    private final NodeSettings settings;

    private volatile @Nullable DicomServer server;

    DicomGateway(ServerSocket listener, DimseServices services, Workflow workflow, NodeSettings settings) {
        this.listener = listener;
        this.services = services;
        this.workflow = workflow;
        this.settings = settings;
    }

    void start(@Observes StartupEvent event) {
        workflow.start();
        server = new DicomServer(listener, services, settings.timeouts());
    }

    /** Reception ends first, so that what it hands on is in the database before that closes. */
    void stop(@Observes ShutdownEvent event) throws IOException {
        DicomServer running = server;
        if (running != null) {
            running.close();
        }
        workflow.stop();
    }

    @Override
    public HealthCheckResponse call() {
        DicomServer running = server;
        return HealthCheckResponse.named("DICOM port")
                .status(running != null && running.isListening())
                .withData("port", listener.getLocalPort())
                .build();
    }
}
