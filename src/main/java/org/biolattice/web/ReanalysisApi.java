package org.biolattice.web;

import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Locale;
import java.util.Optional;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.workflow.Reanalysis;
import org.biolattice.workflow.ReanalysisPlan;
import org.biolattice.workflow.StudySearch;
import org.eclipse.microprofile.openapi.annotations.Operation;

/** Applies today's settings to the studies that a search matches. */
@Path("/api/reanalysis")
@Produces(MediaType.APPLICATION_JSON)
public class ReanalysisApi {

    /** The state is {@code running}, {@code stopped} or {@code done}. */
    public record Standing(String state, int done, ReanalysisPlan.Estimate estimate) {

        static Standing of(ReanalysisPlan plan) {
            return new Standing(plan.state().name().toLowerCase(Locale.ROOT), plan.done(), plan.estimate());
        }
    }

    private final Reanalysis reanalysis;

    ReanalysisApi(Reanalysis reanalysis) {
        this.reanalysis = reanalysis;
    }

    @GET
    @Operation(summary = "How far the latest reanalysis has come")
    public Standing standing() throws IOException {
        return latest().orElseThrow(() -> new Problem(404, "this node has had no reanalysis"));
    }

    @GET
    @Path("estimate")
    @Operation(summary = "How many results a reanalysis of the matching studies would send")
    public ReanalysisPlan.Estimate estimate(@BeanParam SearchParameters search) throws IOException {
        return reanalysis.propose(search.parse(StudySearch.Sorting.PATIENT)).estimate();
    }

    @POST
    @Operation(summary = "Analyse the matching studies again, behind new ones")
    public Standing start(@BeanParam SearchParameters search) throws IOException {
        return Standing.of(reanalysis.start(search.parse(StudySearch.Sorting.PATIENT)));
    }

    @DELETE
    @Operation(summary = "Stop the reanalysis that is running")
    public Standing stop() throws IOException {
        return Standing.of(reanalysis.stop());
    }

    @GET
    @Path("changes.csv")
    @Produces("text/csv;charset=utf-8")
    @Operation(summary = "What the latest reanalysis changed, once it has ended")
    public Response changes() throws IOException {
        if (!Files.exists(reanalysis.changes())) {
            throw new Problem(404, "no reanalysis has ended");
        }
        return Response.ok(Files.readAllBytes(reanalysis.changes()))
                .header("Content-Disposition", "attachment; filename=changes.csv")
                .build();
    }

    Optional<Standing> latest() throws IOException {
        return reanalysis.latest().map(Standing::of);
    }
}
