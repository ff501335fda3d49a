package org.biolattice.web;

import io.quarkus.vertx.http.runtime.CurrentVertxRequest;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import org.biolattice.gateway.access.AccessGuard;
import org.biolattice.gateway.access.Role;

/** Lets the templates offer only what the caller may do. {@link AccessGuard} is what enforces it. */
@Named("caller")
@Singleton
public class Permissions {
    private final CurrentVertxRequest request;

    Permissions(CurrentVertxRequest request) {
        this.request = request;
    }

    public String name() {
        return AccessGuard.callerOf(request.getCurrent()).who();
    }

    public boolean mayEdit() {
        return AccessGuard.may(request.getCurrent(), Role.EDITOR);
    }

    public boolean isAdmin() {
        return AccessGuard.may(request.getCurrent(), Role.ADMIN);
    }
}
