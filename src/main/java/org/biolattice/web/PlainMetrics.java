package org.biolattice.web;

import io.micrometer.prometheus.PrometheusMeterRegistry;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.regex.Pattern;

/**
 * Answers {@code /q/metrics} in the plain text that {@code promtool} accepts. A scraper, which names the format or
 * version that it wants, gets Micrometer's own answer.
 */
@Singleton
@SuppressWarnings("deprecation") // It is the registry that Quarkus makes.
class PlainMetrics {
    private static final int AFTER_ACCESS_GUARD = 50;

    private static final Pattern SCRAPER = Pattern.compile("openmetrics|version=");

    /** Two of Micrometer's names break promtool's rules. One passes if it has no type; the other cannot pass. */
    private static final Pattern ILL_NAMED =
            Pattern.compile("(?m)^(# TYPE system_cpu_count|(# \\w+ )?process_cpu_time_ns_total)\\b.*\n");

    private final PrometheusMeterRegistry registry;

    PlainMetrics(PrometheusMeterRegistry registry) {
        this.registry = registry;
    }

    void register(@Observes Filters filters) {
        filters.register(this::serve, AFTER_ACCESS_GUARD);
    }

    private void serve(RoutingContext context) {
        if (!context.request().method().equals(HttpMethod.GET)
                || !context.normalizedPath().equals("/q/metrics")
                || SCRAPER.matcher(String.valueOf(context.request().getHeader("Accept")))
                        .find()) {
            context.next();
            return;
        }
        // Without the comma that this writer leaves after the last label, a sample's line is the same in both formats.
        context.vertx()
                .executeBlocking(
                        () -> ILL_NAMED
                                .matcher(registry.scrape())
                                .replaceAll("")
                                .replace("\",} ", "\"} "),
                        false)
                .onSuccess(text -> context.response()
                        .putHeader("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
                        .end(text))
                .onFailure(context::fail);
    }
}
