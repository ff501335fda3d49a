package org.biolattice.web;

import io.quarkus.qute.Engine;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.files.JsonFiles;
import org.biolattice.gateway.DicomPort;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.result.StoredResult;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.StudySearch;
import org.biolattice.workflow.reading.StandingFindings;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.StudyState;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jspecify.annotations.Nullable;

/** The list of studies, and each study's page. They render what the API gives, and Qute escapes every value. */
@Path("/")
@Blocking
@Produces(MediaType.TEXT_HTML)
public class Pages {

    private static final int PAGE_SIZE = 25;
    private static final List<String> STATES =
            Arrays.stream(StudyState.values()).map(StudyState::label).toList();

    private final StudiesApi api;
    private final RevisionsApi revisions;
    private final Studies studies;
    private final StandingFindings standing;
    private final ReanalysisApi reanalysis;
    private final Viewer viewer;
    private final Engine templates;
    private final AnalysisSettings analysis;
    private final String dicomUrl;
    private final boolean hasDestinations;

    Pages(
            StudiesApi api,
            RevisionsApi revisions,
            ReanalysisApi reanalysis,
            Viewer viewer,
            NodeSettings settings,
            DicomPort dicomPort,
            Studies studies,
            StandingFindings standing,
            Engine templates) {
        this.api = api;
        this.revisions = revisions;
        this.reanalysis = reanalysis;
        this.viewer = viewer;
        this.templates = templates;
        this.analysis = settings.analysis();
        this.dicomUrl = dicomPort.url(settings.aeTitle()).toString();
        this.hasDestinations = !settings.destinations().isEmpty();
        this.studies = studies;
        this.standing = standing;
    }

    @GET
    @Operation(hidden = true)
    public TemplateInstance list(@BeanParam SearchParameters search, @QueryParam("page") @Nullable String page)
            throws IOException {
        int number = Problem.wholeNumber("page", page, 1, 1, 1_000_000);
        StudiesApi.StudyList list =
                api.list(search, String.valueOf((number - 1) * PAGE_SIZE), String.valueOf(PAGE_SIZE));
        TemplateInstance filled = page("studies")
                .data("list", list)
                .data("search", search.given())
                .data("query", search.asQuery())
                .data("states", STATES)
                .data("isNew", list.total() == 0 && search.asQuery().isEmpty())
                .data("page", number)
                .data("pages", (int) Math.max(1, (list.total() + PAGE_SIZE - 1) / PAGE_SIZE))
                .data("reanalysis", reanalysis.latest().orElse(null))
                .data("dicomUrl", dicomUrl);
        for (StudySearch.Attention attention : StudySearch.Attention.values()) {
            filled.data(attention.label(), studies.count(attention));
        }
        return filled;
    }

    @GET
    @Path("studies/{uid}")
    @Operation(hidden = true)
    public TemplateInstance study(@PathParam("uid") String uid, @QueryParam("revision") @Nullable String revision)
            throws IOException {
        Studies.Overview overview = api.find(uid);
        StudiesApi.StudyDetail detail = api.detailOf(overview);
        StudyView study = detail.study();
        int shown = Problem.wholeNumber("revision", revision, study.revision(), 1, study.revision());
        boolean latest = shown == study.revision();
        Revision stored = shown == 0 ? null : api.revision(uid, String.valueOf(shown));
        StoredResult result = stored == null ? StoredResult.without("", "") : revisions.result(stored);
        List<String> files = new ArrayList<>(
                stored == null ? Set.of() : studies.files(stored).keySet());
        files.removeIf(name -> name.matches("(subtraction|kinetics)-.*"));
        String api = "/api/studies/" + study.pathSegment();
        Optional<List<KeptFinding>> edited = latest ? standing.awaited(overview.progress()) : Optional.empty();
        var reading = new Reading(result, edited, uid, stored == null ? List.of() : stored.seriesUids(), viewer);
        return page("study")
                .data("study", study)
                .data("detail", detail)
                .data("reading", reading)
                .data("files", files)
                .data("visits", latest ? new VisitsView(studies.course(overview)) : VisitsView.NONE)
                .data(
                        "ftv",
                        JsonFiles.tree(FtvView.of(overview.progress().choice().ftv()))
                                .toString())
                .data("followUp", JsonFiles.tree(result.followUp()).toString())
                .data("result", stored == null ? null : result)
                .data("shown", shown)
                .data("latest", latest)
                .data("editedAt", overview.progress().chosenAt().toEpochMilli())
                .data("atStake", atStake(overview.progress()))
                .data("ownResult", SeriesUse.OWN_RESULT)
                .data("api", api)
                .data("folder", api + "/revisions/" + shown + "/");
    }

    @GET
    @Path("studies/{uid}/patient")
    @Operation(hidden = true)
    public TemplateInstance patient(@PathParam("uid") String uid) {
        Studies.Overview overview = api.find(uid);
        return page("patient")
                .data("study", api.viewOf(overview))
                .data("visits", new VisitsView(studies.course(overview)))
                .data(
                        "rules",
                        analysis.withFtv(studies.patients().ftvChoicesOf(overview.progress()))
                                .kineticRules())
                .data("general", analysis.kineticRules());
    }

    @GET
    @Path("studies/{uid}/next")
    @Operation(hidden = true)
    public Response next(@PathParam("uid") String uid) {
        // A path alone, since behind a proxy the node does not know its own address.
        String location = studies.nextToReview(api.find(uid))
                .map(next -> "/studies/" + ArchiveUrl.encoded(next.studyInstanceUid()))
                .orElse("/?reviewed=false");
        return Response.status(303).header("Location", location).build();
    }

    /** The work that other findings would replace, in words; empty if there is none. */
    private String atStake(StudyProgress progress) {
        List<String> work = new ArrayList<>();
        if (!progress.choice().findings().isEmpty()) {
            work.add("the corrections of its findings");
        }
        if (standing.isDrawn(progress)) {
            work.add("the drawing from OHIF");
        }
        progress.reviews()
                .holdingFor(progress.findingsKey())
                .forEach(review -> work.add(review.by().isEmpty() ? "its review" : "the review by " + review.by()));
        return String.join(" and ", work);
    }

    private TemplateInstance page(String name) {
        return templates.getTemplate(name).data("notice", Analysis.NOTICE, "hasDestinations", hasDestinations);
    }
}
