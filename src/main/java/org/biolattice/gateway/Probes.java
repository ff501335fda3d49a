package org.biolattice.gateway;

import io.smallrye.health.api.HealthGroup;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import org.biolattice.archive.FileStore;
import org.biolattice.workflow.state.ArchiveIdentity;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;

/** What the probes ask. The group {@code reception} leaves the database out, since instances are stored without it. */
@Singleton
class Probes {
    private static final String RECEPTION = "reception";

    @Produces
    @Singleton
    @Readiness
    @HealthGroup(RECEPTION)
    static HealthCheck port(DicomGateway gateway) {
        return gateway::readiness;
    }

    @Produces
    @Singleton
    @Readiness
    @HealthGroup(RECEPTION)
    static HealthCheck dataFolder(ArchiveIdentity identity) {
        return () -> HealthCheckResponse.named("Data folder")
                .status(identity.isFolderPresent())
                .build();
    }

    @Produces
    @Singleton
    @Readiness
    @HealthGroup(RECEPTION)
    static HealthCheck disk(FileStore store) {
        return () ->
                HealthCheckResponse.named("Disk space").status(!store.isFull()).build();
    }

    @Produces
    @Singleton
    @Liveness
    static HealthCheck acceptThread(DicomGateway gateway) {
        return () -> HealthCheckResponse.named("DICOM accept thread")
                .status(!gateway.hasDied())
                .build();
    }
}
