package org.biolattice.web;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.report.Results;
import org.biolattice.report.pdf.PdfReport;
import org.biolattice.report.pictures.Picture;
import org.biolattice.report.pictures.Rendering;
import org.biolattice.result.PatientCourse;
import org.biolattice.result.StoredResult;
import org.biolattice.text.Phrases;
import org.biolattice.volume.series.Frame;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.state.Headline;
import org.biolattice.workflow.state.Revision;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jspecify.annotations.Nullable;

/** What one revision holds, and what is made of it on demand. The revision is a number, or latest. */
@Path("/api/studies/{uid}/revisions/{revision}")
public class RevisionsApi {

    private static final String ZIP_FILE = "results.zip";
    private static final Pattern PICTURE = Pattern.compile("(picture|projection)-(\\d+)\\.png");

    private final StudiesApi api;
    private final Studies studies;

    RevisionsApi(StudiesApi api, Studies studies) {
        this.api = api;
        this.studies = studies;
    }

    @GET
    @Path("{name}")
    @Produces(MediaType.WILDCARD)
    @Operation(
            summary = "One file of a revision",
            description =
                    "The revision is a number, or latest. Each picture-NN.dcm is also there as picture-NN.png, and an overview without its lettering as projection-NN.png. report.pdf is the one-page report, and results.zip holds everything.")
    public Response file(
            @PathParam("uid") String uid, @PathParam("revision") String revision, @PathParam("name") String name)
            throws IOException {
        Revision shown = api.revision(uid, revision);
        Matcher picture = PICTURE.matcher(name);
        if (picture.matches()) {
            BufferedImage image = picture(shown, "picture-" + picture.group(2));
            BufferedImage part = picture.group(1).equals("picture") ? image : Picture.projectionIn(image);
            return Response.ok(Rendering.encode(part, "png", 100), "image/png").build();
        }
        if (name.equals(PdfReport.FILE_NAME)) {
            return Response.ok(pdf(uid, shown), "application/pdf").build();
        }
        if (name.equals(ZIP_FILE)) {
            return zip(uid, shown);
        }
        String type = Formats.mediaTypeOf(name);
        return Response.ok(Files.readAllBytes(stored(shown, name)), type).build();
    }

    StoredResult result(Revision revision) throws IOException {
        return StoredResult.read(stored(revision, StoredResult.FILE_NAME).resolveSibling(""));
    }

    private byte[] pdf(String uid, Revision revision) throws IOException {
        StoredResult result = result(revision);
        List<BufferedImage> overviews = new ArrayList<>();
        for (String name : result.overviewNames()) {
            overviews.add(picture(revision, name));
        }
        // A study without a certain patient has no text report, and its PDF names nobody either.
        var report = studies.files(revision).get(Results.REPORT + ".dcm");
        DataSet study = report == null ? DataSet.EMPTY : DicomFile.open(report).header();
        var course = PatientCourse.of(result, studies.otherResults(api.find(uid)));
        String reviews = Phrases.joined(
                api.find(uid).progress().reviews().holdingFor(Headline.keyOf(result)),
                " ",
                review -> "Reviewed" + (review.by().isEmpty() ? "" : " by " + review.by()) + " on "
                        + Formats.asTime(review.time()) + ".");
        return new PdfReport(
                        result,
                        study,
                        revision.number(),
                        course,
                        reviews.isEmpty() ? "Not reviewed." : reviews,
                        overviews)
                .bytes();
    }

    private Response zip(String uid, Revision revision) throws IOException {
        var files = studies.files(revision);
        byte[] pdf = pdf(uid, revision);
        for (var file : files.entrySet()) {
            requireWhole(revision, file.getValue());
        }
        StreamingOutput body = out -> {
            // It is not closed after a failure, so that a part cannot pass for the whole.
            var zip = new ZipOutputStream(out);
            zip.setLevel(Deflater.BEST_SPEED);
            zip.putNextEntry(new ZipEntry(PdfReport.FILE_NAME));
            zip.write(pdf);
            for (var file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry((file.getKey().endsWith(".dcm") ? "dicom/" : "") + file.getKey()));
                Files.copy(file.getValue(), zip);
            }
            zip.close();
        };
        return Response.ok(body, "application/zip")
                .header("Content-Disposition", "attachment; filename=" + ZIP_FILE)
                .build();
    }

    private BufferedImage picture(Revision revision, String name) throws IOException {
        return new Rendering(null, null)
                .render(Frame.of(DicomFile.open(stored(revision, name + ".dcm")))
                        .get(0));
    }

    private java.nio.file.Path stored(Revision revision, String name) throws IOException {
        var file = studies.files(revision).get(name);
        if (file == null && !name.equals(StoredResult.FILE_NAME)) {
            throw new Problem(404, "the revision has no such file");
        }
        return requireWhole(revision, file);
    }

    private java.nio.file.Path requireWhole(Revision revision, java.nio.file.@Nullable Path file) throws IOException {
        if (file == null || file.toFile().length() == 0) {
            studies.repair(revision);
            throw new Problem(410, "this file is lost, so its revision is being set aside; try again in a moment");
        }
        return file;
    }
}
