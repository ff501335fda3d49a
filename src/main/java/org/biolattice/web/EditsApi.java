package org.biolattice.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import org.biolattice.analysis.followup.FtvChoices;
import org.biolattice.gateway.access.CurrentCaller;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.biolattice.workflow.reading.Edits;
import org.biolattice.workflow.reading.FindingEdits;
import org.biolattice.workflow.reading.StudyChoices;
import org.biolattice.workflow.state.Review;
import org.biolattice.workflow.state.StudyProgress;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBody;
import org.jspecify.annotations.Nullable;

/** What a reader does to a study. */
@Path("/api/studies/{uid}")
@Produces(MediaType.APPLICATION_JSON)
public class EditsApi {
    /** The number of the finding that a click added or restored, with its study. */
    public record AddedFinding(int number, @JsonUnwrapped StudyView study) {}

    /** The edit that was taken back, in words, with its study. */
    public record Undone(String undone, @JsonUnwrapped StudyView study) {}

    private final StudiesApi api;
    private final FindingEdits findings;
    private final StudyChoices choices;
    private final Edits edits;
    private final CurrentCaller caller;

    EditsApi(StudiesApi api, FindingEdits findings, StudyChoices choices, Edits edits, CurrentCaller caller) {
        this.api = api;
        this.findings = findings;
        this.choices = choices;
        this.edits = edits;
        this.caller = caller;
    }

    @PUT
    @Path("choice")
    @Operation(
            summary = "Choose the phases or the lesions, or reject findings, and analyse",
            description =
                    "rejected is the whole set of rejected findings, by their numbers; it keeps the rest of the choice, and every other finding as it is. An empty object returns to the automatic choice. Either way, drawings that were saved before no longer count.")
    @RequestBody(
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON,
                            schema = @Schema(implementation = ChoiceView.class)))
    public StudiesApi.StudyDetail choose(
            @PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen, InputStream body)
            throws IOException {
        StudyProgress progress = asSeen(uid, seen);
        ChoiceView.Request request = ChoiceView.parse(body, progress.choice());
        if (request.anew() == null) {
            findings.reject(progress, request.rejected());
        } else {
            choices.chooseAnew(progress, request.anew());
        }
        return api.study(uid);
    }

    @POST
    @Path("findings")
    @Operation(
            summary = "Add the lesion at a point, or restore the rejected finding there, and analyse",
            description =
                    "The body is {\"pointLps\": [X, Y, Z]}, in patient millimetres. The answer has the finding's number.")
    public AddedFinding add(@PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen, InputStream body)
            throws IOException {
        return new AddedFinding(
                findings.add(asSeen(uid, seen), ChoiceView.parsePoint(body)), api.viewOf(api.find(uid)));
    }

    @POST
    @Path("candidates/{number}")
    @Operation(summary = "Accept one of the latest revision's candidates as a finding, and analyse")
    public AddedFinding accept(
            @PathParam("uid") String uid, @PathParam("number") String number, @QueryParam("seen") @Nullable String seen)
            throws IOException {
        int candidate = Problem.wholeNumber("candidate", number, 1, 1, 1_000_000);
        return new AddedFinding(findings.accept(asSeen(uid, seen), candidate), api.viewOf(api.find(uid)));
    }

    @PUT
    @Path("review")
    @Operation(
            summary = "Mark the findings as reviewed, or take that back",
            description =
                    "The body is {\"reviewed\": true} or false. Where nobody signs in, \"by\" may name the reader; without it, false takes back the latest review. Each reader has her own mark, which lapses when the findings change.")
    public StudiesApi.StudyDetail review(
            @PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen, InputStream body)
            throws IOException {
        JsonNode json = JsonBody.read(body);
        String reviewed = json.path("reviewed").asText().strip();
        if (!Set.of("true", "false").contains(reviewed)) {
            throw new Problem(400, "reviewed must be true or false");
        }
        StudyProgress progress = asSeen(uid, seen);
        String unnamed =
                reviewed.equals("true") ? "" : progress.review().map(Review::by).orElse("");
        String by = Causes.oneLine(json.path("by").asText(unnamed).strip());
        edits.review(progress, Boolean.parseBoolean(reviewed), caller.name().isEmpty() ? by : caller.name());
        return api.study(uid);
    }

    @POST
    @Path("findings/{number}/outline")
    @Operation(
            summary = "Mend a finding's outline, and analyse",
            description =
                    "The body is {\"action\": \"grow\"} or shrink; or paint or erase, with \"radiusMm\" and the stroke's \"pointsLps\" as X, Y, Z, X, Y, Z and so on, in one slice.")
    public StudyView mend(
            @PathParam("uid") String uid,
            @PathParam("number") String number,
            @QueryParam("seen") @Nullable String seen,
            InputStream body)
            throws IOException {
        findings.mend(
                asSeen(uid, seen), Problem.wholeNumber("finding", number, 1, 1, 1_000_000), ChoiceView.parseMend(body));
        return api.viewOf(api.find(uid));
    }

    @PUT
    @Path("ftv")
    @Operation(
            summary = "Move carried boxes, omit regions, or set the patient's thresholds, and analyse",
            description =
                    "The body has any of centresLps, such as {\"1\": [X, Y, Z]}; omittedLps, a list of boxes of six numbers; and thresholds, with any of enhancementPercent, backgroundPercent and neighbours. Each replaces what was there.")
    public FtvView chooseFtv(@PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen, InputStream body)
            throws IOException {
        StudyProgress progress = asSeen(uid, seen);
        FtvChoices chosen =
                FtvView.parse(body, progress.choice().ftv(), edits.clock().instant());
        edits.chooseFtv(progress, chosen);
        return FtvView.of(chosen);
    }

    @POST
    @Path("undo")
    @Operation(summary = "Take back the last edit, whether or not its revision has been made")
    public Undone undo(@PathParam("uid") String uid, @QueryParam("seen") @Nullable String seen) throws IOException {
        return new Undone(edits.undo(asSeen(uid, seen)), api.viewOf(api.find(uid)));
    }

    @POST
    @Path("restorations/{revision}")
    @Operation(summary = "Bring back a revision's findings and phases, as a new revision")
    public StudyView bringBack(
            @PathParam("uid") String uid,
            @PathParam("revision") String revision,
            @QueryParam("seen") @Nullable String seen)
            throws IOException {
        edits.bringBack(asSeen(uid, seen), api.revision(uid, revision));
        return api.viewOf(api.find(uid));
    }

    /** A caller that names the key of the findings that it saw changes nothing if they are others by now. */
    private StudyProgress asSeen(String uid, @Nullable String findingsKey) {
        StudyProgress progress = api.find(uid).progress();
        if (findingsKey != null && !findingsKey.equals(progress.findingsKey())) {
            throw new Problem(409, "the findings have changed meanwhile; look at them again");
        }
        return progress;
    }
}
