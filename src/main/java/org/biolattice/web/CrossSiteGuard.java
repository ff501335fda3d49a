package org.biolattice.web;

import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps other sites' pages from changing anything here, or reading it. Programs that are not browsers are unaffected. */
@Singleton
class CrossSiteGuard {
    private static final int BEFORE_ROUTES = 400;
    private static final String POLICY =
            "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    private final Viewer viewer;

    CrossSiteGuard(Viewer viewer) {
        this.viewer = viewer;
    }

    void register(@Observes Filters filters) {
        filters.register(this::guard, BEFORE_ROUTES);
    }

    private void guard(RoutingContext context) {
        HttpServerRequest request = context.request();
        context.response().putHeader("Content-Security-Policy", POLICY).putHeader("X-Content-Type-Options", "nosniff");
        // What names a patient stays in no cache, and a script is asked for again so that an upgrade takes effect.
        context.response().putHeader("Cache-Control", request.path().startsWith("/static/") ? "no-cache" : "no-store");
        String origin = request.getHeader("Origin");
        if (origin != null && viewer.isSiteOrigin(origin) && request.path().startsWith("/dicom-web/")) {
            context.response()
                    .putHeader("Access-Control-Allow-Origin", origin)
                    .putHeader("Vary", "Origin")
                    .putHeader("Access-Control-Allow-Headers", "Accept, Content-Type, Authorization")
                    .putHeader("Access-Control-Max-Age", "600");
            if (request.method().equals(HttpMethod.OPTIONS)) {
                context.response().setStatusCode(204).end();
                return;
            }
        } else if (!Set.of(HttpMethod.GET, HttpMethod.HEAD).contains(request.method()) && isForeign(request, origin)) {
            context.response()
                    .setStatusCode(403)
                    .putHeader("Content-Type", "application/json")
                    .end("{\"error\":\"a request from another site may change nothing here\"}");
            return;
        }
        context.next();
    }

    /** Browsers say where a request comes from, in one header or the other; the first also holds behind a proxy. */
    private static boolean isForeign(HttpServerRequest request, @Nullable String origin) {
        String site = request.getHeader("Sec-Fetch-Site");
        return site != null
                ? !site.equals("same-origin")
                : origin != null
                        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(String.valueOf(request.authority()));
    }
}
