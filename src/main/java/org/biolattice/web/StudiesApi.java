package org.biolattice.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.biolattice.dicom.DicomFile;
import org.biolattice.gateway.access.CurrentCaller;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.report.Results;
import org.biolattice.report.pictures.Rendering;
import org.biolattice.volume.series.Frame;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBody;
import org.jspecify.annotations.Nullable;

/** Studies, their results and what can be done with them, as JSON. The pages show exactly this. */
@Path("/api/studies")
@Produces(MediaType.APPLICATION_JSON)
public class StudiesApi {
    private static final int LONGEST_PAGE = 1000;

    /** One page of studies, and how many there are on all pages. */
    public record StudyList(List<StudyView> studies, long total) {}

    /** A study with its choice and its revisions, the latest first. */
    public record StudyDetail(
            @JsonUnwrapped StudyView study,
            ChoiceView choice,
            List<RevisionView> revisions,
            List<RevisionFolders.Withheld> withheld) {}

    /** A revision, and the names of its files. */
    public record RevisionView(int number, Instant createdAt, String summary, List<String> files) {}

    private final Studies studies;

    private final CurrentCaller caller;

    StudiesApi(Studies studies, CurrentCaller caller) {
        this.caller = caller;
        this.studies = studies;
    }

    @GET
    @Operation(
            summary = "List studies, the most recently received first",
            description =
                    "q is any part of a patient's ID or name, or of a study's accession number, description, date or UID.")
    public StudyList list(
            @BeanParam SearchParameters search,
            @QueryParam("offset") @Nullable String offset,
            @QueryParam("limit") @Nullable String limit) {
        Studies.Listing listing = studies.list(
                search.parse(),
                Problem.wholeNumber("offset", offset, 0, 0, Integer.MAX_VALUE),
                Problem.wholeNumber("limit", limit, 100, 1, LONGEST_PAGE));
        return new StudyList(listing.studies().stream().map(StudyView::of).toList(), listing.total());
    }

    @GET
    @Path("{uid}")
    @Operation(summary = "One study, with its deliveries, choice and revisions")
    public StudyDetail study(@PathParam("uid") String uid) throws IOException {
        Studies.Overview study = find(uid);
        List<RevisionView> revisions = new ArrayList<>();
        for (Revision revision : studies.revisions(study)) {
            revisions.add(new RevisionView(
                    revision.number(),
                    revision.createdAt().truncatedTo(ChronoUnit.SECONDS),
                    revision.summary(),
                    List.copyOf(studies.files(revision).keySet())));
        }
        return new StudyDetail(
                StudyView.of(study), ChoiceView.of(study.progress().choice()), revisions, studies.withheld(study));
    }

    @GET
    @Path("{uid}/revisions/{revision}/{name}")
    @Produces(MediaType.WILDCARD)
    @Operation(
            summary = "One file of a revision",
            description = "The revision is a number, or latest. Each picture-NN.dcm is also there as picture-NN.png.")
    public Response file(
            @PathParam("uid") String uid, @PathParam("revision") String revision, @PathParam("name") String name)
            throws IOException {
        boolean picture = name.matches("picture-\\d+\\.png");
        Revision shown = revision(uid, revision);
        var file = studies.files(shown).get(picture ? name.replace(".png", ".dcm") : name);
        if (file == null ? name.equals(Results.JSON_FILE) : file.toFile().length() == 0) {
            studies.repair(shown);
            throw new Problem(410, "this file is lost, so its revision is being set aside; try again in a moment");
        }
        if (file == null) {
            throw new Problem(404, "the revision has no such file");
        }
        byte[] bytes = picture
                ? Rendering.encode(
                        new Rendering(null, null)
                                .render(Frame.of(DicomFile.open(file)).get(0)),
                        "png",
                        100)
                : Files.readAllBytes(file);
        String type = name.endsWith(".json")
                ? MediaType.APPLICATION_JSON
                : name.endsWith(".png")
                        ? "image/png"
                        : name.endsWith(".dcm") ? "application/dicom" : MediaType.APPLICATION_OCTET_STREAM;
        return Response.ok(bytes, type).build();
    }

    @PUT
    @Path("{uid}/choice")
    @Operation(
            summary = "Choose the phases or the lesion's box, and analyse",
            description =
                    "An empty object returns to the automatic choice. Either way, drawings that were saved before no longer count.")
    @RequestBody(
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON,
                            schema = @Schema(implementation = ChoiceView.class)))
    public StudyDetail choose(@PathParam("uid") String uid, InputStream body) throws IOException {
        studies.analyse(find(uid), ChoiceView.parse(body));
        return study(uid);
    }

    @POST
    @Path("{uid}/analysis")
    @Operation(summary = "Analyse again", description = "There is a new revision only if the result differs.")
    public StudyDetail analyse(@PathParam("uid") String uid) throws IOException {
        studies.analyse(find(uid), null);
        return study(uid);
    }

    @POST
    @Path("{uid}/deliveries")
    @Operation(summary = "Send the latest revision to the destinations again")
    public StudyDetail send(@PathParam("uid") String uid) throws IOException {
        if (studies.sendAgain(revision(uid, "latest")) == 0) {
            throw new Problem(
                    409, "there is nothing to send: the study has no DICOM results, or no destination wants them");
        }
        return study(uid);
    }

    @DELETE
    @Path("{uid}")
    @Operation(
            summary = "Delete a study, with its results and deliveries",
            description = "What the destinations have received stays there.")
    public Map<String, String> delete(@PathParam("uid") String uid) throws IOException {
        if (!studies.delete(find(uid), caller.identity())) {
            throw new Problem(409, "the study is arriving or being analysed; try again when that has ended");
        }
        return Map.of("deleted", uid);
    }

    private Revision revision(String uid, String number) {
        return studies.revisions(find(uid)).stream()
                .filter(revision -> number.equals("latest") || number.equals(String.valueOf(revision.number())))
                .findFirst()
                .orElseThrow(() -> new Problem(404, "the study has no such revision"));
    }

    private Studies.Overview find(String uid) {
        return studies.find(uid).orElseThrow(() -> new Problem(404, "no study has this UID"));
    }
}
