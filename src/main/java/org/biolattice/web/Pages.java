package org.biolattice.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quarkus.qute.Location;
import io.quarkus.qute.Template;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.gateway.DicomPort;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.report.Results;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.state.StudyState;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jspecify.annotations.Nullable;

/** The node's two pages. They render what the API gives, and Qute escapes every value. */
@Path("/")
@Blocking
@Produces(MediaType.TEXT_HTML)
public class Pages {
    private static final int PAGE_SIZE = 25;
    private static final ObjectMapper JSON = new ObjectMapper();

    private final StudiesApi api;
    private final Studies studies;
    private final Viewer viewer;
    private final Template listPage;
    private final Template studyPage;
    private final String dicomUrl;

    Pages(
            StudiesApi api,
            Viewer viewer,
            NodeSettings settings,
            DicomPort dicomPort,
            Studies studies,
            @Location("studies") Template listPage,
            @Location("study") Template studyPage) {
        this.api = api;
        this.viewer = viewer;
        this.listPage = listPage;
        this.studyPage = studyPage;
        this.dicomUrl = dicomPort.url(settings.aeTitle()).toString();
        this.studies = studies;
    }

    @GET
    @Operation(hidden = true)
    public TemplateInstance list(@BeanParam SearchParameters search, @QueryParam("page") @Nullable String page) {
        int number = Problem.wholeNumber("page", page, 1, 1, 1_000_000);
        StudiesApi.StudyList list =
                api.list(search, String.valueOf((number - 1) * PAGE_SIZE), String.valueOf(PAGE_SIZE));
        String query = Objects.requireNonNullElse(search.text, "");
        String wanted = Objects.requireNonNullElse(search.state, "");
        return listPage.data("list", list)
                .data("query", query)
                .data("state", wanted)
                .data(
                        "states",
                        Arrays.stream(StudyState.values())
                                .map(StudyState::label)
                                .toList())
                .data("isNew", list.total() == 0 && (query + wanted).isEmpty())
                .data("page", number)
                .data("pages", (int) Math.max(1, (list.total() + PAGE_SIZE - 1) / PAGE_SIZE))
                .data("pageLink", "/?q=" + URLEncoder.encode(query, UTF_8) + "&state=" + wanted + "&page=")
                .data("dicomUrl", dicomUrl)
                .data("undelivered", studies.failedRevisions().size())
                .data("notice", Analysis.NOTICE);
    }

    @GET
    @Path("studies/{uid}")
    @Operation(hidden = true)
    public TemplateInstance study(@PathParam("uid") String uid, @QueryParam("revision") @Nullable String revision)
            throws IOException {
        StudiesApi.StudyDetail detail = api.study(uid);
        StudyView study = detail.study();
        int shown = Problem.wholeNumber("revision", revision, study.revision(), 1, study.revision());
        Map<?, ?> result = shown == 0
                ? null
                : JSON.readValue(
                        (byte[]) api.file(uid, String.valueOf(shown), Results.JSON_FILE)
                                .getEntity(),
                        Map.class);
        List<String> files = detail.revisions().stream()
                .filter(known -> known.number() == shown)
                .flatMap(known -> known.files().stream())
                .toList();
        return studyPage
                .data("study", study)
                .data("detail", detail)
                .data("result", result)
                .data("shown", shown)
                .data("files", files)
                .data("ownResult", SeriesUse.OWN_RESULT)
                .data("api", "/api/studies/" + study.pathSegment())
                .data("folder", "/api/studies/" + study.pathSegment() + "/revisions/" + shown + "/")
                .data("viewerLink", viewer.link("viewer", study.pathSegment()))
                .data("segmentationLink", viewer.link("segmentation", study.pathSegment()))
                .data("notice", Analysis.NOTICE);
    }
}
