package org.biolattice.web;

import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import java.sql.SQLException;
import java.util.Objects;
import java.util.stream.Stream;
import org.biolattice.archive.FileStore;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.jboss.logging.Logger;

/** Answers a refusal with its cause, on every route. A failure that nobody foresaw gets its cause in the log too. */
@Provider
public class Failures implements ExceptionMapper<Throwable> {
    private static final Logger LOG = Logger.getLogger(Failures.class);

    private final UriInfo uri;
    private final FileStore store;

    Failures(UriInfo uri, FileStore store) {
        this.store = store;
        this.uri = uri;
    }

    @Override
    public Response toResponse(Throwable failure) {
        if (failure instanceof WebApplicationException foreseen) {
            return foreseen.getResponse();
        }
        if (failure instanceof Refusal refusal) {
            return new Problem(refusal.kind() == CheckKind.NOT_NOW ? 409 : 400, Causes.describe(refusal)).getResponse();
        }
        boolean full = store.isFull();
        // The database's own message quotes its statement, perhaps with a patient's name.
        boolean ofDatabase =
                Stream.iterate(failure, Objects::nonNull, Throwable::getCause).anyMatch(SQLException.class::isInstance);
        String cause = full
                ? "the disk of the data folder is full"
                : ofDatabase ? "the database cannot be used just now" : Causes.describe(failure);
        LOG.errorf("%s failed: %s", Causes.oneLine(uri.getPath()), cause);
        LOG.debug("A request failed", failure);
        return new Problem(full ? 507 : 500, cause).getResponse();
    }
}
