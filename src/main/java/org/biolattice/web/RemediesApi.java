package org.biolattice.web;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.state.Revision;
import org.eclipse.microprofile.openapi.annotations.Operation;

/** Makes up for an outage in one step. */
@Path("/api")
@Produces(MediaType.APPLICATION_JSON)
public class RemediesApi {
    public record Retry(int studies) {}

    private final Studies studies;
    private final Deliveries deliveries;

    RemediesApi(Studies studies, Deliveries deliveries) {
        this.studies = studies;
        this.deliveries = deliveries;
    }

    @POST
    @Path("deliveries")
    @Operation(summary = "Send now each result that was refused, given up, or could not be sent so far")
    public Retry sendUndelivered() throws IOException {
        int sent = 0;
        for (Revision revision : deliveries.undelivered()) {
            sent += deliveries.sendMissing(revision) > 0 ? 1 : 0;
        }
        return new Retry(sent);
    }

    @POST
    @Path("analyses")
    @Operation(summary = "Analyse again each study whose analysis broke down")
    public Retry analyseFailed() throws IOException {
        return new Retry(studies.analyseFailed());
    }
}
