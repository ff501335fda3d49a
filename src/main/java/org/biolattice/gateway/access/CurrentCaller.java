package org.biolattice.gateway.access;

import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import org.biolattice.workflow.monitoring.Caller;

/** Who made the request that is being answered. Pages ask it so as to offer only what {@link AccessGuard} allows. */
@Named("caller")
@Singleton
public class CurrentCaller {
    private final CurrentVertxRequest request;

    CurrentCaller(CurrentVertxRequest request) {
        this.request = request;
    }

    public Caller identity() {
        return AccessGuard.callerOf(request.getCurrent());
    }

    public String name() {
        return identity().who();
    }

    public boolean mayEdit() {
        return AccessGuard.may(request.getCurrent(), Role.EDITOR);
    }

    public boolean isAdmin() {
        return AccessGuard.may(request.getCurrent(), Role.ADMIN);
    }
}
