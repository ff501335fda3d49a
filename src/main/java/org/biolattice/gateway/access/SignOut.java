package org.biolattice.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.oidc.OidcConfigurationMetadata;
import io.quarkus.security.identity.SecurityIdentity;
import io.vertx.core.http.Cookie;
import io.vertx.ext.web.RoutingContext;
import java.util.Base64;
import org.biolattice.files.JsonFiles;
import org.jspecify.annotations.Nullable;

/** Ends a browser's sign-in. */
final class SignOut {
    static final String PATH = "/sign-out";
    static final String PAGE = "/signed-out";

    /** A browser forgets a password only for other credentials that are accepted, so the page sends these. They admit to nothing else. */
    private static final String NOBODY =
            "Basic " + Base64.getEncoder().encodeToString("signed-out:signed-out".getBytes(UTF_8));

    private SignOut() {}

    static boolean isNobody(String authorization) {
        return authorization.equals(NOBODY);
    }

    /** Says where the browser goes next: to the provider, if that can end its own session too. */
    static void answer(RoutingContext context, @Nullable SecurityIdentity identity) {
        OidcConfigurationMetadata provider = identity == null ? null : identity.getAttribute("configuration-metadata");
        Sessions.end(context);
        context.request().cookies().stream()
                .map(Cookie::getName)
                .filter(name -> name.startsWith("q_session"))
                .toList()
                .forEach(name -> context.response()
                        .addCookie(Cookie.cookie(name, "").setPath("/").setMaxAge(0)));
        String next = provider == null || provider.getEndSessionUri() == null ? PAGE : provider.getEndSessionUri();
        context.response()
                .putHeader("Content-Type", "application/json")
                .end(JsonFiles.object().put("next", next).toString());
    }
}
