package org.biolattice.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.research.Progress;
import org.biolattice.research.ResearchRoot;
import org.biolattice.research.Run;
import org.biolattice.research.RunFolder;
import org.biolattice.research.RunTable;
import org.biolattice.research.Runs;
import org.biolattice.research.Task;
import org.biolattice.text.Causes;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.setup.ServingModel;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jspecify.annotations.Nullable;

/** The research loop as JSON. The research pages show exactly this. */
@Path("/api/research")
@Produces(MediaType.APPLICATION_JSON)
public class ResearchApi {
    /** A report has its styles within it, and may do nothing else. */
    private static final String REPORT_POLICY =
            "sandbox allow-same-origin; default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:";

    public record RunView(
            int id,
            String command,
            Map<String, String> options,
            Instant startedAt,
            String state,
            String reason,
            @Nullable Progress progress,
            String headline) {
        static RunView of(RunFolder files, Runs runs) throws IOException {
            Run run = files.run();
            return new RunView(
                    run.id(),
                    run.command(),
                    run.options(),
                    run.startedAt(),
                    run.state(),
                    run.reason(),
                    files.progress(),
                    runs.headline(files));
        }
    }

    /** It is replaced once a later run has written to its output folder; its files stay its own. */
    public record RunDetail(
            @JsonUnwrapped RunView run, String output, String log, List<String> files, boolean replaced) {}

    /** The model, and whether it was chosen here in place of the configured one. */
    public record Serving(ModelCard card, boolean chosen) {}

    public record Overview(Serving serving, ResearchRoot.Contents contents, List<RunView> runs) {}

    private final ResearchRoot root;
    private final Runs runs;
    private final ServingModel serving;
    private final NodeMetrics metrics;

    ResearchApi(ResearchRoot root, Runs runs, ServingModel serving, NodeMetrics metrics) {
        this.root = root;
        this.runs = runs;
        this.serving = serving;
        this.metrics = metrics;
    }

    @GET
    @Operation(summary = "The serving model, what the research root holds, and the latest runs")
    public Overview overview() throws IOException {
        requireRoot();
        List<RunView> views = new ArrayList<>();
        for (RunFolder files : runs.latest()) {
            views.add(RunView.of(files, runs));
        }
        return new Overview(model(), root.contents(), views);
    }

    @POST
    @Path("runs")
    @Operation(
            summary = "Start analyze, validate, weave, train, evaluate, predict or export",
            description =
                    "The body is {\"command\": ...} with the command's options by name. Paths are below the research root.")
    public RunDetail start(InputStream body) throws IOException {
        requireRoot();
        Map<String, String> options = JsonBody.fields(body);
        try {
            return detail(runs.start(Task.named(String.valueOf(options.remove("command"))), options)
                    .orElseThrow(() -> new Problem(409, "another run is under way; wait for it, or cancel it")));
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    @GET
    @Path("runs/{id}")
    @Operation(summary = "One run, with its progress, output and files")
    public RunDetail run(@PathParam("id") String id) throws IOException {
        return detail(find(id));
    }

    @POST
    @Path("runs/{id}/cancellation")
    @Operation(summary = "Cancel a run", description = "Starting it again resumes it.")
    public RunDetail cancel(@PathParam("id") String id) throws IOException {
        RunFolder files = find(id);
        if (!files.run().running()) {
            throw new Problem(409, "the run has ended");
        }
        files.cancel();
        return detail(files);
    }

    @GET
    @Path("runs/{id}/tables")
    @Operation(summary = "The patients whom a run skipped, and its tables")
    public List<RunTable> tables(@PathParam("id") String id) throws IOException {
        return RunTable.of(runs.files(find(id)));
    }

    @GET
    @Path("runs/{id}/files/{name}")
    @Produces(MediaType.WILDCARD)
    @Operation(summary = "A report, manifest or contact sheet of a run")
    public Response file(@PathParam("id") String id, @PathParam("name") String name, RoutingContext request)
            throws IOException {
        var file = runs.files(find(id)).get(name);
        if (file == null) {
            throw new Problem(404, "the run has no such file");
        }
        request.response().putHeader("Content-Security-Policy", REPORT_POLICY);
        return Response.ok(Files.readAllBytes(file), Formats.mediaTypeOf(name)).build();
    }

    @GET
    @Path("runs/{id}/files/{folder}/{name}")
    @Produces(MediaType.WILDCARD)
    @Operation(summary = "A picture of a validation")
    public Response picture(
            @PathParam("id") String id, @PathParam("folder") String folder, @PathParam("name") String name)
            throws IOException {
        try {
            return Response.ok(
                            Files.readAllBytes(runs.picture(find(id), folder, name)
                                    .orElseThrow(() -> new Problem(404, "the run has no such file"))),
                            "image/jpeg")
                    .build();
        } catch (IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
    }

    @GET
    @Path("model")
    @Operation(summary = "The model that scores studies")
    public Serving model() throws IOException {
        return new Serving(serving.card(), serving.isChosen());
    }

    @PUT
    @Path("model")
    @Operation(
            summary = "Choose the model that scores studies",
            description = "The body is {\"model\": a folder below the research root}.")
    public Serving choose(InputStream body) throws IOException {
        requireRoot();
        String model = JsonBody.fields(body).get("model");
        if (model == null) {
            throw new Problem(400, "name a model folder as model");
        }
        try {
            runs.serve(model);
        } catch (ModelException | IllegalArgumentException e) {
            throw new Problem(400, Causes.describe(e));
        }
        metrics.followModel();
        return model();
    }

    @DELETE
    @Path("model")
    @Operation(summary = "Return to the configured model")
    public Serving revert() throws IOException {
        serving.revert();
        metrics.followModel();
        return model();
    }

    boolean isOn() {
        return root.folder() != null;
    }

    private void requireRoot() {
        if (!isOn()) {
            throw new Problem(404, "the research page is off; set research-root to a folder");
        }
    }

    private RunFolder find(String id) {
        requireRoot();
        return runs.find(Problem.wholeNumber("a run's number", id, 0, 1, Integer.MAX_VALUE))
                .orElseThrow(() -> new Problem(404, "there is no such run"));
    }

    private RunDetail detail(RunFolder files) throws IOException {
        return new RunDetail(
                RunView.of(files, runs),
                files.output(),
                files.log(),
                List.copyOf(runs.files(files).keySet()),
                runs.isReplaced(files.run()));
    }
}
