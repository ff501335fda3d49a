package org.biolattice.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.ext.web.RoutingContext;
import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;

/** Words HTTP requests as events of the audit log. */
record RequestAudit(AuditLog audit) {
    private static final Pattern STUDY = Pattern.compile("/(?:api/|dicom-web/)?studies/([^/]+).*");
    private static final Pattern SEARCH = Pattern.compile("/|/api/studies/?|/api/\\w+\\.csv|/dicom-web/.*");

    /** A query may hold a patient's name, so only the path is written. What is sent or deleted is recorded where that is done. */
    void answered(RoutingContext context, Caller caller, boolean changes) {
        String method = context.request().method().name();
        String path = plainPath(context);
        String study = studyOf(path);
        if (context.response().getStatusCode() >= 300
                || (changes && path.matches("/dicom-web/.*|/api/uploads.*"))
                || (method.equals("DELETE") && !study.isEmpty())) {
            return;
        }
        if (changes) {
            audit.record(caller, AuditLog.Action.CHANGE, study, method + " " + path);
        } else if (!study.isEmpty() || path.matches("(/api)?/research.*")) {
            audit.record(caller, AuditLog.Action.READ, study, study.isEmpty() ? "research" : "HTTP");
        } else if (SEARCH.matcher(path).matches()) {
            audit.record(caller, AuditLog.Action.SEARCH, "", "HTTP");
        }
    }

    /** A stranger's path is left out, so that it cannot fill the log. */
    void refused(RoutingContext context, Caller caller, int status, String cause) {
        audit.record(
                caller,
                AuditLog.Action.REFUSE,
                caller.who().isEmpty() ? "" : studyOf(plainPath(context)),
                "HTTP " + status + ": " + cause);
    }

    /** As the routes read it: decoded, and without matrix parameters. */
    private static String plainPath(RoutingContext context) {
        return Causes.oneLine(URLDecoder.decode(
                context.normalizedPath()
                        .replaceAll(";[^/]*", "")
                        .replace("+", "%2B")
                        .replaceAll("%(?!\\p{XDigit}{2})", "%25"),
                UTF_8));
    }

    private static String studyOf(String path) {
        Matcher study = STUDY.matcher(path);
        return study.matches() ? study.group(1) : "";
    }
}
