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
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.gateway.access.CurrentCaller;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.reading.FindingEdits;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.StudyProgress;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBody;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;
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
            List<RevisionFolders.Withheld> withheld,
            List<SegmentationView> segmentations) {}

    /** Another tool's segmentation, which can be chosen as the lesions. */
    public record SegmentationView(String sopInstanceUid, int seriesNumber, String description, String manufacturer) {
        static SegmentationView of(DicomFile file) {
            DataSet header = file.header();
            return new SegmentationView(
                    file.sopInstanceUid(),
                    header.integer(Tag.SERIES_NUMBER, 0),
                    header.text(Tag.SERIES_DESCRIPTION),
                    header.text(Tag.MANUFACTURER));
        }
    }

    /** The number of the finding that a click added or restored, with its study. */
    public record AddedFinding(int number, @JsonUnwrapped StudyView study) {}

    /** A revision, and the names of its files. */
    public record RevisionView(int number, Instant createdAt, String summary, List<String> files) {}

    private final Studies studies;

    private final CurrentCaller caller;

    private final FindingEdits edits;

    StudiesApi(Studies studies, FindingEdits edits, CurrentCaller caller) {
        this.edits = edits;
        this.caller = caller;
        this.studies = studies;
    }

    @GET
    @Operation(
            summary = "List studies; unless sort is given, the most recently received first",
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
        return new StudyList(listing.studies().stream().map(this::viewOf).toList(), listing.total());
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
        StudyProgress progress = study.progress();
        var choice = ChoiceView.of(progress.choice(), edits.rejectedNumbers(progress));
        var drawn =
                edits.segmentations(progress).stream().map(SegmentationView::of).toList();
        return new StudyDetail(viewOf(study), choice, revisions, studies.withheld(study), drawn);
    }

    @PUT
    @Path("{uid}/choice")
    @Operation(
            summary = "Choose the phases or the lesions, or reject findings, and analyse",
            description =
                    "rejected is the whole set of rejected findings, by their numbers; it keeps the rest of the choice, and every other finding as it is. An empty object returns to the automatic choice. Either way, drawings that were saved before no longer count.")
    @RequestBody(
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON,
                            schema = @Schema(implementation = ChoiceView.class)))
    public StudyDetail choose(@PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen, InputStream body)
            throws IOException {
        StudyProgress progress = asSeen(uid, seen);
        ChoiceView.Request request = ChoiceView.parse(body, progress.choice());
        if (request.anew() == null) {
            edits.reject(progress, request.rejected());
        } else {
            edits.chooseAnew(progress, request.anew());
        }
        return study(uid);
    }

    @POST
    @Path("{uid}/findings")
    @Operation(
            summary = "Add the lesion at a point, or restore the rejected finding there, and analyse",
            description =
                    "The body is {\"pointLps\": [X, Y, Z]}, in patient millimetres. The answer has the finding's number.")
    public AddedFinding add(@PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen, InputStream body)
            throws IOException {
        return new AddedFinding(edits.add(asSeen(uid, seen), ChoiceView.parsePoint(body)), viewOf(find(uid)));
    }

    @POST
    @Path("{uid}/candidates/{number}")
    @Operation(summary = "Accept one of the latest revision's candidates as a finding, and analyse")
    public AddedFinding accept(
            @PathParam("uid") String uid, @PathParam("number") String number, @QueryParam("seen") @Nullable String seen)
            throws IOException {
        int candidate = Problem.wholeNumber("candidate", number, 1, 1, 1_000_000);
        return new AddedFinding(edits.accept(asSeen(uid, seen), candidate), viewOf(find(uid)));
    }

    @PUT
    @Path("{uid}/review")
    @Operation(
            summary = "Mark the findings as reviewed, or take that back",
            description =
                    "The body is {\"reviewed\": true} or false. Where nobody signs in, \"by\" may name the reader. The mark lapses when the findings change.")
    public StudyDetail review(@PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen, InputStream body)
            throws IOException {
        Map<String, String> fields = JsonBody.fields(body);
        String reviewed = fields.getOrDefault("reviewed", "");
        if (!Set.of("true", "false").contains(reviewed)) {
            throw new Problem(400, "reviewed must be true or false");
        }
        edits.review(
                asSeen(uid, seen),
                Boolean.parseBoolean(reviewed),
                caller.name().isEmpty() ? Causes.oneLine(fields.getOrDefault("by", "")) : caller.name());
        return study(uid);
    }

    @POST
    @Path("{uid}/analysis")
    @Operation(summary = "Analyse again", description = "There is a new revision only if the result differs.")
    public StudyDetail analyse(@PathParam("uid") String uid) throws IOException {
        studies.analyseNow(find(uid));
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

    @ServerExceptionMapper
    Response refused(Refusal refusal) {
        return new Problem(refusal.kind() == CheckKind.NOT_NOW ? 409 : 400, Causes.describe(refusal)).getResponse();
    }

    /** A caller that names the key of the findings that it saw changes nothing if they are others by now. */
    private StudyProgress asSeen(String uid, @Nullable String findingsKey) {
        StudyProgress progress = find(uid).progress();
        if (findingsKey != null && !findingsKey.equals(progress.findingsKey())) {
            throw new Problem(409, "the findings have changed meanwhile; look at them again");
        }
        return progress;
    }

    private StudyView viewOf(Studies.Overview study) {
        return StudyView.of(study, studies.isQueued(study.progress()));
    }

    Revision revision(String uid, String number) {
        return studies.revisions(find(uid)).stream()
                .filter(revision -> number.equals("latest") || number.equals(String.valueOf(revision.number())))
                .findFirst()
                .orElseThrow(() -> new Problem(404, "the study has no such revision"));
    }

    Studies.Overview find(String uid) {
        return studies.find(uid).orElseThrow(() -> new Problem(404, "no study has this UID"));
    }
}
