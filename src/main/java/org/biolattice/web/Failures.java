package org.biolattice.web;

import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.jboss.logging.Logger;

/** Gives a failure that no route foresaw a cause, in the answer and in the log. */
@Provider
public class Failures implements ExceptionMapper<Throwable> {
    private static final Logger LOG = Logger.getLogger(Failures.class);

    private final UriInfo uri;

    Failures(UriInfo uri) {
        this.uri = uri;
    }

    @Override
    public Response toResponse(Throwable failure) {
        if (failure instanceof WebApplicationException foreseen) {
            return foreseen.getResponse();
        }
        String cause = Causes.describe(failure);
        LOG.errorf("%s failed: %s", Causes.oneLine(uri.getPath()), cause);
        LOG.debug("A request failed", failure);
        return new Problem(500, cause).getResponse();
    }
}
