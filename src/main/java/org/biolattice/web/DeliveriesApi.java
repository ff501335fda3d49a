package org.biolattice.web;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.util.List;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.state.Revision;
import org.eclipse.microprofile.openapi.annotations.Operation;

/** Makes up for a long outage in one step. */
@Path("/api/deliveries")
public class DeliveriesApi {
    public record Retry(int studies) {}

    private final Studies studies;

    DeliveriesApi(Studies studies) {
        this.studies = studies;
    }

    @POST
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(summary = "Send again each study of which some result was given up")
    public Retry retryFailed() throws IOException {
        List<Revision> failed = studies.failedRevisions();
        for (Revision revision : failed) {
            studies.sendAgain(revision);
        }
        return new Retry(failed.size());
    }
}
