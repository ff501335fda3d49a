package org.biolattice.startup;

import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.QuarkusApplication;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.ZoneId;
import org.biolattice.archive.FileStore;
import org.biolattice.gateway.DicomPort;
import org.biolattice.gateway.access.Access;
import org.biolattice.research.ResearchRoot;
import org.biolattice.web.Viewer;
import org.biolattice.workflow.setup.Duty;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.ServingModel;

/** Hands what {@link Node} prepared to the service's beans, and runs the node's action once the service is up. */
@Singleton
@Unremovable
public class NodeApplication implements QuarkusApplication {

    @Override
    public int run(String... args) {
        Node.current().runAction();
        return 0;
    }

    @Produces
    @Singleton
    static NodeSettings settings() {
        return Node.current().setup.settings();
    }

    @Produces
    @Singleton
    static Duty duty() {
        return Node.current().setup.duty();
    }

    @Produces
    @Singleton
    static Viewer viewer() {
        return Node.current().setup.viewer();
    }

    @Produces
    @Singleton
    static DicomPort dicomPort() {
        return Node.current().dicomPort;
    }

    @Produces
    @Singleton
    static FileStore store() {
        return Node.current().store;
    }

    @Produces
    @Singleton
    static ServingModel model() {
        return Node.current().setup.model();
    }

    @Produces
    @Singleton
    static ResearchRoot research() {
        return Node.current().setup.research();
    }

    @Produces
    @Singleton
    static Access access() {
        return Node.current().setup.ports().access();
    }

    @Produces
    @Singleton
    static Clock clock() {
        return Clock.system(ZoneId.systemDefault());
    }
}
