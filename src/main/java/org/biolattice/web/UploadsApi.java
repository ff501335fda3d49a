package org.biolattice.web;

import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Status;
import org.biolattice.gateway.access.CurrentCaller;
import org.biolattice.gateway.dicomweb.Problem;
import org.biolattice.text.Causes;
import org.biolattice.workflow.receiving.Intake;
import org.biolattice.workflow.receiving.Reception;
import org.eclipse.microprofile.openapi.annotations.Operation;

/** Takes studies from people who have files and no PACS. */
@Path("/api/uploads")
public class UploadsApi {
    /** How many instances were stored, in which studies, and why others were not. */
    public record Upload(int stored, List<String> studyInstanceUids, List<String> failures) {}

    private final Reception reception;

    private final CurrentCaller caller;

    UploadsApi(Reception reception, CurrentCaller caller) {
        this.caller = caller;
        this.reception = reception;
    }

    @POST
    @Consumes({"application/zip", "application/dicom", MediaType.APPLICATION_OCTET_STREAM})
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(
            summary = "Store and analyse the DICOM in a zip",
            description = "The body is the zip itself, or one DICOM file.")
    public Upload upload(HttpHeaders headers, InputStream body) throws IOException {
        List<Intake.Receipt> receipts;
        try {
            receipts = reception.upload(caller.identity(), body, lengthOf(headers));
        } catch (DicomException e) {
            throw new Problem(400, Causes.describe(e).replaceFirst("^\\S+", "the upload"));
        }
        List<String> failures = receipts.stream()
                .map(Intake.Receipt::status)
                .filter(status -> !status.isDone())
                .map(Status::comment)
                .toList();
        boolean ourFault =
                receipts.stream().anyMatch(receipt -> receipt.status().isOutOfResources());
        if (ourFault && failures.size() < receipts.size()) {
            throw new Problem(
                    507,
                    "only " + (receipts.size() - failures.size()) + " of " + receipts.size()
                            + " instances could be stored: " + failures.get(failures.size() - 1));
        }
        if (failures.size() == receipts.size()) {
            throw new Problem(
                    ourFault ? 507 : 400,
                    failures.isEmpty() ? "the upload holds no DICOM" : "nothing could be stored: " + failures.get(0));
        }
        List<String> studies = receipts.stream()
                .filter(receipt -> receipt.status().isDone())
                .map(receipt -> receipt.header().text(Tag.STUDY_INSTANCE_UID))
                .distinct()
                .toList();
        return new Upload(receipts.size() - failures.size(), studies, failures);
    }

    private static long lengthOf(HttpHeaders headers) {
        String length = String.valueOf(headers.getHeaderString("Content-Length"));
        return length.matches("\\d{1,18}") ? Long.parseLong(length) : 0;
    }
}
