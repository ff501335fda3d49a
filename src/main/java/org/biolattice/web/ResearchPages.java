package org.biolattice.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.qute.Location;
import io.quarkus.qute.Template;
import io.quarkus.qute.TemplateInstance;
import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.training.Epoch;
import org.biolattice.report.plots.Plot;
import org.biolattice.research.Progress;
import org.eclipse.microprofile.openapi.annotations.Operation;

/** The research page, and a page for each run. */
@Path("/research")
@Blocking
@Produces(MediaType.TEXT_HTML)
public class ResearchPages {
    private final ResearchApi api;
    private final Template overviewPage;
    private final Template runPage;

    ResearchPages(ResearchApi api, @Location("research") Template overviewPage, @Location("run") Template runPage) {
        this.api = api;
        this.overviewPage = overviewPage;
        this.runPage = runPage;
    }

    @GET
    @Operation(hidden = true)
    public TemplateInstance overview() throws IOException {
        ResearchApi.Overview overview = api.isOn() ? api.overview() : null;
        return overviewPage
                .data("overview", overview)
                .data("research", ResearchFields.BUNDLED)
                .data("notice", Analysis.NOTICE);
    }

    @GET
    @Path("runs/{id}")
    @Operation(hidden = true)
    public TemplateInstance run(@PathParam("id") String id) throws IOException {
        ResearchApi.RunDetail detail = api.run(id);
        Progress progress = detail.run().progress();
        ObjectNode again = JsonFiles.tree(detail.run().options())
                .put("command", detail.run().command());
        Stream<String> warnings = detail.log().lines().filter(line -> line.startsWith("warning: "));
        ObjectNode serve =
                JsonFiles.object().put("model", detail.run().options().get("out"));
        List<Epoch> epochs = progress == null ? List.of() : progress.epochs();
        if (!epochs.isEmpty()) {
            // The folder now holds this run's own checkpoint, which overwriting would throw away.
            again.remove("overwrite");
        }
        return runPage.data("detail", detail)
                .data("run", detail.run())
                .data("api", "/api/research/runs/" + detail.run().id())
                .data("warnings", warnings.limit(10).toList())
                .data("again", again.toString())
                .data("serve", serve.toString())
                .data("curves", epochs.isEmpty() ? null : Plot.ofLosses(epochs))
                .data("notice", Analysis.NOTICE);
    }
}
