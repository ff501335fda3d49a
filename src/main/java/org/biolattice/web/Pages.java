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
import java.util.Set;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.gateway.DicomPort;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.result.StoredResult;
import org.biolattice.result.Visit;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.Revision;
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
    private final Viewer viewer;
    private final Engine templates;
    private final String dicomUrl;

    Pages(
            StudiesApi api,
            RevisionsApi revisions,
            Viewer viewer,
            NodeSettings settings,
            DicomPort dicomPort,
            Studies studies,
            Engine templates) {
        this.api = api;
        this.revisions = revisions;
        this.viewer = viewer;
        this.templates = templates;
        this.dicomUrl = dicomPort.url(settings.aeTitle()).toString();
        this.studies = studies;
    }

    private interface Page {
        TemplateInstance fill() throws IOException;
    }

    @GET
    @Operation(hidden = true)
    public Response list(@BeanParam SearchParameters search, @QueryParam("page") @Nullable String page)
            throws IOException {
        return answer(() -> {
            int number = Problem.wholeNumber("page", page, 1, 1, 1_000_000);
            StudiesApi.StudyList list =
                    api.list(search, String.valueOf((number - 1) * PAGE_SIZE), String.valueOf(PAGE_SIZE));
            return templates
                    .getTemplate("studies")
                    .data("list", list)
                    .data("search", search.given())
                    .data("query", search.asQuery())
                    .data("states", STATES)
                    .data("isNew", list.total() == 0 && search.asQuery().isEmpty())
                    .data("page", number)
                    .data("pages", (int) Math.max(1, (list.total() + PAGE_SIZE - 1) / PAGE_SIZE))
                    .data("dicomUrl", dicomUrl)
                    .data("undelivered", studies.failedRevisions().size());
        });
    }

    @GET
    @Path("studies/{uid}")
    @Operation(hidden = true)
    public Response study(@PathParam("uid") String uid, @QueryParam("revision") @Nullable String revision)
            throws IOException {
        return answer(() -> studyPage(uid, revision));
    }

    private TemplateInstance studyPage(String uid, @Nullable String revision) throws IOException {
        StudiesApi.StudyDetail detail = api.study(uid);
        StudyView study = detail.study();
        int shown = Problem.wholeNumber("revision", revision, study.revision(), 1, study.revision());
        Revision stored = shown == 0 ? null : api.revision(uid, String.valueOf(shown));
        StoredResult result = stored == null ? StoredResult.without("", "") : revisions.result(stored);
        List<Visit> visits = shown == study.revision() ? studies.visits(api.find(uid)) : List.of();
        List<String> files = new ArrayList<>(
                stored == null ? Set.of() : studies.files(stored).keySet());
        files.removeIf(name -> name.matches("(subtraction|kinetics)-.*"));
        String api = "/api/studies/" + study.pathSegment();
        var reading = new Reading(result, visits, uid, stored == null ? List.of() : stored.seriesUids(), viewer);
        return templates
                .getTemplate("study")
                .data("study", study, "detail", detail, "reading", reading, "files", files)
                .data("result", stored == null ? null : result)
                .data("shown", shown)
                .data("latest", shown == study.revision())
                .data("ownResult", SeriesUse.OWN_RESULT)
                .data("api", api)
                .data("folder", api + "/revisions/" + shown + "/");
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

    /** A person gets a page for a fault too. */
    private Response answer(Page page) throws IOException {
        try {
            return Response.ok(page.fill().data("notice", Analysis.NOTICE).render())
                    .build();
        } catch (Problem problem) {
            var told = templates.getTemplate("problem").data("cause", problem.getMessage(), "notice", Analysis.NOTICE);
            int status = problem.getResponse().getStatus();
            return Response.status(status)
                    .type(MediaType.TEXT_HTML)
                    .entity(told.render())
                    .build();
        }
    }
}
