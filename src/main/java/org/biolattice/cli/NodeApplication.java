package org.biolattice.cli;

import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.QuarkusApplication;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.net.ServerSocket;
import java.time.Clock;
import java.time.ZoneId;
import org.biolattice.archive.FileStore;
import org.biolattice.web.Viewer;
import org.biolattice.workflow.NodeSettings;
import org.biolattice.workflow.ServingModel;
import org.biolattice.workflow.research.ResearchRoot;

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
        return Node.current().settings;
    }

    @Produces
    @Singleton
    static Viewer viewer() {
        return Node.current().viewer;
    }

    @Produces
    @Singleton
    static ServerSocket dicomPort() {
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
        return Node.current().model;
    }

    @Produces
    @Singleton
    static ResearchRoot research() {
        return Node.current().research;
    }

    @Produces
    @Singleton
    static Clock clock() {
        return Clock.system(ZoneId.systemDefault());
    }
}
