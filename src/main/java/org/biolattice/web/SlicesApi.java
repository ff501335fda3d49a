package org.biolattice.web;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;
import org.biolattice.analysis.lesions.KeptFinding;
import org.biolattice.checks.Refusal;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.report.stored.Outlined;
import org.biolattice.report.stored.SliceViews;
import org.biolattice.text.Causes;
import org.biolattice.volume.Vector3;
import org.biolattice.workflow.reading.RevisionViews;
import org.biolattice.workflow.reading.StandingFindings;
import org.biolattice.workflow.state.StudyProgress;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jspecify.annotations.Nullable;

/** One run of a revision, as the reading page looks through it. The revision is a number, or latest. */
@Path("/api/studies/{uid}/revisions/{revision}/runs/{run}")
public class SlicesApi {
    public record Curve(List<Double> signalByPhase) {}

    public record Place(List<Double> pointLps) {}

    private final StudiesApi api;
    private final RevisionViews views;
    private final StandingFindings standing;

    SlicesApi(StudiesApi api, RevisionViews views, StandingFindings standing) {
        this.api = api;
        this.views = views;
        this.standing = standing;
    }

    @GET
    @Path("slices")
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(
            summary = "A run's grid as it is shown, its views, and its findings' outlines",
            description = "Runs count from 1.")
    public SliceViews.Layout layout(
            @PathParam("uid") String uid, @PathParam("revision") String revision, @PathParam("run") String run)
            throws IOException {
        return slices(uid, revision, run).layout();
    }

    @GET
    @Path("slices/{view}/{slice}")
    @Produces(MediaType.WILDCARD)
    @Operation(
            summary = "One slice as PNG",
            description = "The view is a phase from 0, subtraction, adc, t2, colour or anatomy. Slices count from 0.")
    public Response slice(
            @PathParam("uid") String uid,
            @PathParam("revision") String revision,
            @PathParam("run") String run,
            @PathParam("view") String view,
            @PathParam("slice") String slice)
            throws IOException {
        int z = Problem.wholeNumber("the slice", slice, 0, 0, Integer.MAX_VALUE);
        Optional<byte[]> png = slices(uid, revision, run).png(view, z);
        return Response.ok(png.orElseThrow(() -> new Problem(404, "the run has no such view or slice")), "image/png")
                .build();
    }

    @GET
    @Path("findings")
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(summary = "The run's findings; of the latest revision, with any edit that is still to be measured")
    public List<Outlined> findings(
            @PathParam("uid") String uid, @PathParam("revision") String revision, @PathParam("run") String run)
            throws IOException {
        StudyProgress progress = api.find(uid).progress();
        SliceViews slices = slices(uid, revision, run);
        Optional<List<KeptFinding>> edited = api.revision(uid, revision).number() == progress.revision()
                ? standing.awaited(progress)
                : Optional.empty();
        return edited.isPresent()
                ? slices.outlined(edited.get())
                : slices.layout().findings();
    }

    @GET
    @Path("signal/{view}/{axis}/{index}")
    @Produces(MediaType.WILDCARD)
    @Operation(
            summary = "One cut through a view, as little-endian 16-bit numbers in which 1024 is white",
            description =
                    "The axis is 2 for an acquired slice, and 0 or 1 for the other planes. It is always compressed with gzip.")
    public Response signal(
            @PathParam("uid") String uid,
            @PathParam("revision") String revision,
            @PathParam("run") String run,
            @PathParam("view") String view,
            @PathParam("axis") String axis,
            @PathParam("index") String index)
            throws IOException {
        byte[] signal = slices(uid, revision, run)
                .signal(
                        view,
                        Problem.wholeNumber("the axis", axis, 2, 0, 2),
                        Problem.wholeNumber("the index", index, 0, 0, Integer.MAX_VALUE))
                .orElseThrow(() -> new Problem(404, "the run has no such view or slice"));
        var quickly = new GzipParameters();
        quickly.setCompressionLevel(Deflater.BEST_SPEED);
        quickly.setBufferSize(1 << 16);
        var packed = new ByteArrayOutputStream(signal.length / 2);
        try (var out = new GzipCompressorOutputStream(packed, quickly)) {
            out.write(signal);
        }
        return Response.ok(packed.toByteArray(), MediaType.APPLICATION_OCTET_STREAM)
                .header("Content-Encoding", "gzip")
                .build();
    }

    @GET
    @Path("curve")
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(summary = "Each phase's signal around the point lps=X,Y,Z; none outside the scan")
    public Curve curve(
            @PathParam("uid") String uid,
            @PathParam("revision") String revision,
            @PathParam("run") String run,
            @QueryParam("lps") @Nullable String point)
            throws IOException {
        return new Curve(slices(uid, revision, run).curveAt(Vector3.of(numbers("lps", point, 3), 0)));
    }

    @GET
    @Path("place")
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(
            summary =
                    "What enhances most behind the point at=X,Y of the run's projection, in shares of its width and height")
    public Place place(
            @PathParam("uid") String uid,
            @PathParam("revision") String revision,
            @PathParam("run") String run,
            @QueryParam("at") @Nullable String at)
            throws IOException {
        double[] shares = numbers("at", at, 2);
        return slices(uid, revision, run)
                .behindProjection(shares[0], shares[1])
                .map(point -> new Place(point.rounded(2)))
                .orElseThrow(
                        () -> new Problem(404, "that lies beside the scan, or this revision is too old to say where"));
    }

    private static double[] numbers(String name, @Nullable String text, int count) {
        String[] words = String.valueOf(text).split(",", -1);
        if (words.length != count || !Stream.of(words).allMatch(word -> word.matches("-?\\d{1,5}(\\.\\d{1,20})?"))) {
            throw new Problem(400, name + " must be " + count + " numbers, with commas between them");
        }
        return Stream.of(words).mapToDouble(Double::parseDouble).toArray();
    }

    private SliceViews slices(String uid, String revision, String run) throws IOException {
        try {
            List<SliceViews> runs = views.open(api.revision(uid, revision)).slices();
            int number = Problem.wholeNumber("the run", run, 1, 1, Integer.MAX_VALUE);
            if (number > runs.size()) {
                throw new Problem(404, "the revision has no such run");
            }
            return runs.get(number - 1);
        } catch (Refusal changed) {
            throw new Problem(410, Causes.describe(changed));
        }
    }
}
