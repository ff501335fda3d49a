package org.biolattice.web;

import io.vertx.core.http.impl.MimeMapping;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * Serves the installed OHIF under {@code /ohif}. Its build asks for its own files at the root, so they are served
 * there.
 */
@Singleton
class ViewerRoutes {
    /** OHIF needs inline scripts, WebAssembly and workers; this lets it have them, and lets it call nobody but us. */
    private static final String POLICY =
            "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'none'";

    private static final Pattern FILE_PATH = Pattern.compile("(/\\w[\\w.@-]*)+\\.\\w+");

    private final Viewer viewer;

    ViewerRoutes(Viewer viewer) {
        this.viewer = viewer;
    }

    void register(@Observes Router router) {
        router.get().handler(this::serve);
    }

    private void serve(RoutingContext context) {
        String path = context.normalizedPath();
        boolean page = path.equals(Viewer.ROUTE) || path.startsWith(Viewer.ROUTE + "/");
        Path file = viewer.folder()
                .resolve(page ? "index.html" : FILE_PATH.matcher(path).matches() ? path.substring(1) : "");
        if (Files.isRegularFile(file)) {
            String type = file.toString().endsWith(".wasm")
                    ? "application/wasm"
                    : MimeMapping.getMimeTypeForFilename(file.toString());
            context.response()
                    .putHeader("Content-Security-Policy", POLICY)
                    .putHeader("Content-Type", Objects.requireNonNullElse(type, "application/octet-stream"))
                    .putHeader("Cache-Control", page ? "no-cache" : "max-age=3600")
                    .sendFile(file.toAbsolutePath().toString());
        } else if (page) {
            context.response()
                    .setStatusCode(404)
                    .putHeader("Content-Type", "text/plain")
                    .end("OHIF is not installed. Run: biolattice ohif install --data-dir DIR\n");
        } else {
            context.next();
        }
    }
}
