package org.biolattice.web;

import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.biolattice.report.Results;
import org.biolattice.workflow.Studies;

/** Studies and their current results, as JSON. */
@Path("/api/studies")
@Produces(MediaType.APPLICATION_JSON)
public class StudiesApi {
    private static final int LONGEST_PAGE = 1000;

    private final Studies studies;

    StudiesApi(Studies studies) {
        this.studies = studies;
    }

    @GET
    public List<StudyView> list(
            @QueryParam("offset") @DefaultValue("0") String offset,
            @QueryParam("limit") @DefaultValue("100") String limit) {
        if (!offset.matches("\\d{1,9}") || !limit.matches("\\d{1,9}") || Integer.parseInt(limit) > LONGEST_PAGE) {
            throw problem(
                    Response.Status.BAD_REQUEST,
                    "offset and limit must be whole numbers, and limit at most " + LONGEST_PAGE);
        }
        return studies.list(Integer.parseInt(offset), Integer.parseInt(limit)).stream()
                .map(StudyView::of)
                .toList();
    }

    @GET
    @Path("{uid}")
    public StudyView study(@PathParam("uid") String uid) {
        return StudyView.of(find(uid));
    }

    @GET
    @Path("{uid}/" + Results.JSON_FILE)
    public byte[] result(@PathParam("uid") String uid) throws IOException {
        return resultFile(uid, Results.JSON_FILE);
    }

    @GET
    @Path("{uid}/" + Results.SUMMARY_FILE)
    @Produces("image/png")
    public byte[] summary(@PathParam("uid") String uid) throws IOException {
        return resultFile(uid, Results.SUMMARY_FILE);
    }

    private byte[] resultFile(String uid, String name) throws IOException {
        return Files.readAllBytes(studies.resultFolder(find(uid))
                .orElseThrow(() -> problem(Response.Status.NOT_FOUND, "the study has no result yet"))
                .resolve(name));
    }

    private Studies.Overview find(String uid) {
        return studies.find(uid).orElseThrow(() -> problem(Response.Status.NOT_FOUND, "no study has this UID"));
    }

    private static WebApplicationException problem(Response.Status status, String cause) {
        return new WebApplicationException(Response.status(status)
                .type(MediaType.APPLICATION_JSON)
                .entity(Map.of("error", cause))
                .build());
    }
}
