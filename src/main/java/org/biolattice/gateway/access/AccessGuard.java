package org.biolattice.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.security.AuthenticationRedirectException;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.quarkus.vertx.http.runtime.security.HttpAuthenticator;
import io.quarkus.vertx.http.runtime.security.QuarkusHttpUser;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.biolattice.files.JsonFiles;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.NodeSettings;
import org.jboss.logging.Logger;

/** Stands before every route: signs the caller in, checks their role, and tells the audit log what they did. */
@Singleton
class AccessGuard {
    /** After Quarkus has prepared OIDC, at 200, and before any route. */
    private static final int PRIORITY = 150;

    private static final Logger LOG = Logger.getLogger(AccessGuard.class);
    private static final int MOST_EXPLAINED = 10;
    private static final String CALLER = "biolattice.caller";
    private static final String FROM_PAGE = "X-Requested-With";
    private static final String ROLE = "biolattice.role";

    /** Probes carry no credentials, and learn only whether the node is up. The page that refuses somebody needs its style and script. */
    private static final Pattern OPEN =
            Pattern.compile("/q/health(/(live|ready|started|group/reception))?|/static/(pages\\.css|sign-out\\.js)");

    /** One at a time, which also slows guessing; those beyond the queue are told to come back. */
    private final ExecutorService passwordChecks =
            new ThreadPoolExecutor(0, 1, 10, TimeUnit.SECONDS, new ArrayBlockingQueue<>(100));

    private final Set<String> explained = ConcurrentHashMap.newKeySet();
    private final AtomicLong explainedMinute = new AtomicLong();
    private final Access access;
    private final NodeSettings settings;
    private final RequestAudit audit;
    private final NodeMetrics metrics;
    private final NoticePage notices;

    AccessGuard(Access access, NodeSettings settings, AuditLog audit, NodeMetrics metrics, NoticePage notices) {
        this.notices = notices;
        this.access = access;
        this.settings = settings;
        this.audit = new RequestAudit(audit);
        this.metrics = metrics;
    }

    static Caller callerOf(RoutingContext context) {
        return Objects.requireNonNullElseGet(
                context.get(CALLER),
                () -> new Caller("", context.request().remoteAddress().hostAddress()));
    }

    static boolean may(RoutingContext context, Role needed) {
        return context.<Role>get(ROLE).compareTo(needed) >= 0;
    }

    void register(@Observes Filters filters) {
        filters.register(this::guard, PRIORITY);
    }

    private void guard(RoutingContext context) {
        HttpServerRequest request = context.request();
        String authorization = Objects.requireNonNullElse(request.getHeader("Authorization"), "");
        if (!access.needsSignIn()
                && !access.isOwnHost(
                        request.authority() == null
                                ? request.getHeader("Host")
                                : request.authority().host())) {
            refuse(
                    context,
                    403,
                    "this node is not known by that name; add the name to http-host-names, or turn on sign-in");
        } else if (OPEN.matcher(context.normalizedPath()).matches()) {
            context.next();
        } else if (context.normalizedPath().equals(SignOut.PAGE)) {
            context.response()
                    .putHeader("Content-Type", NoticePage.MEDIA_TYPE)
                    .end(notices.of("You have signed out", "on a shared computer, close the browser too", 401));
        } else if (isSignOut(context) && authorization.regionMatches(true, 0, "Basic ", 0, 6)) {
            if (SignOut.isNobody(authorization)) {
                SignOut.answer(context, null);
            } else {
                answer(withChallenge(context), 401, "send the credentials of nobody");
            }
        } else if (!access.needsSignIn()) {
            admit(context, "", Optional.of(Role.ADMIN));
        } else if (access.users() != null && authorization.regionMatches(true, 0, "Basic ", 0, 6)) {
            signInByPassword(
                    context, access.users().get(), authorization.substring(6).strip());
        } else if (access.oidcRolePrefix() != null) {
            signInByOidc(context, access.oidcRolePrefix());
        } else {
            challenge(context, authorization.isEmpty() ? "sign in first" : "the credentials are wrong");
        }
    }

    private void signInByPassword(RoutingContext context, Users users, String encoded) {
        String credentials = encoded.matches("([A-Za-z0-9+/]{4})*+([A-Za-z0-9+/]{2}(==)?|[A-Za-z0-9+/]{3}=?)?")
                ? new String(Base64.getDecoder().decode(encoded), UTF_8)
                : "";
        Consumer<Optional<Users.User>> then = user -> user.ifPresentOrElse(
                known -> admit(context, known.name(), Optional.of(known.role())),
                () -> challenge(context, "the credentials are wrong"));
        Optional<Users.User> remembered = users.remembered(credentials);
        if (remembered.isPresent()) {
            then.accept(remembered);
            return;
        }
        var loop = context.vertx().getOrCreateContext();
        try {
            passwordChecks.execute(() -> {
                Optional<Users.User> user = users.verify(credentials);
                loop.runOnContext(nothing -> then.accept(user));
            });
        } catch (RejectedExecutionException e) {
            refuse(context, 429, "too many people are signing in; try again");
        }
    }

    private void signInByOidc(RoutingContext context, String rolePrefix) {
        // Quarkus would answer a failure by itself, and the audit log would never hear of it.
        context.remove(QuarkusHttpUser.AUTH_FAILURE_HANDLER);
        QuarkusHttpUser.getSecurityIdentity(context, null)
                .subscribe()
                .with(identity -> admitToken(context, identity, rolePrefix), failure -> refuseToken(context, failure));
    }

    private void admitToken(RoutingContext context, SecurityIdentity identity, String rolePrefix) {
        if (identity.isAnonymous()) {
            askToSignIn(context, "sign in first");
        } else if (isSignOut(context)) {
            SignOut.answer(context, identity);
        } else if (String.valueOf(context.request().getHeader("Authorization")).regionMatches(true, 0, "Bearer ", 0, 7)
                && TokenClaims.isIdToken(identity)) {
            explain("it is an ID token");
            challenge(context, "this is an ID token; send the access token");
        } else {
            Optional<Role> role = TokenClaims.roleOf(identity, rolePrefix);
            if (role.isEmpty()) {
                explain("none of its " + identity.getRoles().size() + " groups and roles is "
                        + rolePrefix
                        + "viewer or the like; see oidc-roles-claim and oidc-role-prefix");
            }
            admit(context, nameOf(identity), role);
        }
    }

    private void refuseToken(RoutingContext context, Throwable failure) {
        if (!(failure instanceof AuthenticationRedirectException)) {
            explain(TokenClaims.causeOf(failure));
        }
        if (failure instanceof AuthenticationRedirectException redirect) {
            context.response()
                    .setStatusCode(redirect.getCode())
                    .putHeader("Location", redirect.getRedirectUri())
                    .putHeader("Cache-Control", "no-store")
                    .end();
        } else if (context.request().params().contains("state")) {
            // Sending a failed return from the provider back to it would go round for ever.
            challenge(context, "signing in failed; open the page again");
        } else {
            askToSignIn(context, "the token is wrong or has expired");
        }
    }

    /** The admin needs the cause, which the caller is not told. A stranger must not fill the log with it. */
    private void explain(String cause) {
        long minute = TimeUnit.NANOSECONDS.toMinutes(System.nanoTime());
        if (explainedMinute.getAndSet(minute) != minute) {
            explained.clear();
        }
        if (explained.size() < MOST_EXPLAINED && explained.add(cause)) {
            LOG.warnf("A token was refused: %s", cause);
        }
    }

    /** A browser that opens a page is sent to the provider; a program gets a 401. */
    private void askToSignIn(RoutingContext context, String cause) {
        if (context.request().getHeader("Authorization") != null
                || !String.valueOf(context.request().getHeader("Accept")).contains("text/html")) {
            challenge(context, cause);
            return;
        }
        context.<HttpAuthenticator>get(HttpAuthenticator.class.getName())
                .sendChallenge(context)
                .subscribe()
                .with(
                        sent -> context.response().end(),
                        failure -> refuse(context, 503, "the sign-in provider cannot be reached"));
    }

    private static String nameOf(SecurityIdentity identity) {
        return Objects.requireNonNullElse(identity.getPrincipal().getName(), "(unnamed)");
    }

    private void admit(RoutingContext context, String name, Optional<Role> role) {
        context.put(CALLER, new Caller(name, callerOf(context).address()));
        String method = context.request().method().name();
        String path = context.normalizedPath();
        boolean changes = !Set.of("GET", "HEAD", "OPTIONS").contains(method);
        Role needed = Role.neededFor(changes, method, path);
        if (role.isEmpty() || role.get().compareTo(needed) < 0) {
            refuse(context, 403, "this needs the " + needed.label() + " role");
        } else if (!settings.operations().role().receives() && !path.equals("/q/metrics")) {
            answer(context, 404, "a worker serves only health and metrics");
        } else {
            context.put(ROLE, role.get());
            context.addHeadersEndHandler(nothing -> audit.answered(context, callerOf(context), changes));
            context.next();
        }
    }

    private static boolean isSignOut(RoutingContext context) {
        return context.request().method().equals(HttpMethod.POST)
                && context.normalizedPath().equals(SignOut.PATH);
    }

    /** An open page whose password no longer counts must clear itself, and the browser's dialog would hold that up. */
    private void challenge(RoutingContext context, String cause) {
        MultiMap headers = context.request().headers();
        boolean fromOpenPage =
                headers.contains(FROM_PAGE) && (headers.contains("Authorization") || access.oidcRolePrefix() != null);
        refuse(fromOpenPage ? context : withChallenge(context), 401, cause);
    }

    private RoutingContext withChallenge(RoutingContext context) {
        context.response()
                .putHeader(
                        "WWW-Authenticate",
                        access.users() == null ? "Bearer" : "Basic realm=\"Bio-Lattice\", charset=\"UTF-8\"");
        return context;
    }

    private void refuse(RoutingContext context, int status, String cause) {
        metrics.requestRefused();
        audit.refused(context, callerOf(context), status, cause);
        answer(context, status, cause);
    }

    private void answer(RoutingContext context, int status, String cause) {
        boolean page = NoticePage.isWantedBy(context.request().getHeader("Accept"));
        String body = page
                ? notices.ofError(status, cause)
                : JsonFiles.object().put("error", cause).toString();
        context.response()
                .setStatusCode(status)
                .putHeader("Content-Type", page ? NoticePage.MEDIA_TYPE : "application/json")
                .end(context.request().method().equals(HttpMethod.HEAD) ? "" : body);
    }
}
