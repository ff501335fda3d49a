package org.biolattice.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.biolattice.analysis.drawings.Drawings;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.gateway.access.CurrentCaller;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.StudySearch;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.reading.Edits;
import org.biolattice.workflow.reading.StandingFindings;
import org.biolattice.workflow.reading.StudyChoices;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.RevisionFolders;
import org.biolattice.workflow.state.StudyProgress;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jspecify.annotations.Nullable;

/** Studies, their results and what can be done with them, as JSON. The pages show exactly this. */
@Path("/api/studies")
@Produces(MediaType.APPLICATION_JSON)
public class StudiesApi {
    private static final int LONGEST_PAGE = 1000;

    /** One page of studies, and how many there are on all pages. */
    public record StudyList(List<StudyView> studies, long total) {}

    /**
     * A study with its choice and its revisions, the latest first.
     *
     * @param lastEdit what an undo would take back
     * @param ignored what was saved in OHIF and marks no lesion
     */
    public record StudyDetail(
            @JsonUnwrapped StudyView study,
            ChoiceView choice,
            List<RevisionView> revisions,
            List<RevisionFolders.Withheld> withheld,
            List<SegmentationView> segmentations,
            @Nullable String lastEdit,
            List<String> ignored) {}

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

    /** A revision, and the names of its files. */
    public record RevisionView(int number, Instant createdAt, String summary, List<String> files) {}

    private final Studies studies;

    private final CurrentCaller caller;

    private final StandingFindings standing;
    private final StudyChoices choices;
    private final Edits edits;
    private final Deliveries deliveries;

    StudiesApi(
            Studies studies,
            StandingFindings standing,
            StudyChoices choices,
            Edits edits,
            Deliveries deliveries,
            CurrentCaller caller) {
        this.studies = studies;
        this.standing = standing;
        this.choices = choices;
        this.edits = edits;
        this.deliveries = deliveries;
        this.caller = caller;
    }

    @GET
    @Operation(
            summary = "List studies; unless sort is given, the most recently received first",
            description =
                    "q is words in any order: each a part of a patient's ID or name or of a study's accession number, description or date, a range such as 2020-03..2021, or a whole study UID.")
    public StudyList list(
            @BeanParam SearchParameters search,
            @QueryParam("offset") @Nullable String offset,
            @QueryParam("limit") @Nullable String limit) {
        Studies.Listing listing = studies.list(
                search.parse(StudySearch.Sorting.RECEIVED),
                Problem.wholeNumber("offset", offset, 0, 0, Integer.MAX_VALUE),
                Problem.wholeNumber("limit", limit, 100, 1, LONGEST_PAGE));
        return new StudyList(listing.studies().stream().map(this::viewOf).toList(), listing.total());
    }

    @GET
    @Path("{uid}")
    @Operation(summary = "One study, with its deliveries, choice and revisions")
    public StudyDetail study(@PathParam("uid") String uid) throws IOException {
        return detailOf(find(uid));
    }

    StudyDetail detailOf(Studies.Overview study) throws IOException {
        List<RevisionView> revisions = new ArrayList<>();
        for (Revision revision : studies.revisions(study)) {
            revisions.add(new RevisionView(
                    revision.number(),
                    revision.createdAt().truncatedTo(ChronoUnit.SECONDS),
                    revision.summary(),
                    List.copyOf(studies.files(revision).keySet())));
        }
        StudyProgress progress = study.progress();
        var choice = ChoiceView.of(progress.choice(), standing.rejectedNumbers(progress));
        var drawn = choices.segmentations(progress).stream()
                .map(SegmentationView::of)
                .toList();
        return new StudyDetail(
                viewOf(study),
                choice,
                revisions,
                studies.withheld(study),
                drawn,
                edits.lastEdit(progress).orElse(null),
                Drawings.ignoredIn(standing.annotations(progress)).stream()
                        .map(Check::sentence)
                        .toList());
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
    @Operation(
            summary = "Send the latest revision to the destinations again",
            description = "With missing=true, only the results that have not arrived.")
    public StudyDetail send(@PathParam("uid") String uid, @QueryParam("missing") boolean missing) throws IOException {
        Revision latest = revision(uid, "latest");
        if ((missing ? deliveries.sendMissing(latest) : deliveries.sendAgain(latest)) == 0) {
            throw new Problem(
                    409,
                    "there is nothing to send: the study has no such DICOM results, or no destination is configured that wants them");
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

    StudyView viewOf(Studies.Overview study) {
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
