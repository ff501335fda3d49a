package org.biolattice.gateway.dicomweb;

import jakarta.ws.rs.core.Response;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomJson;
import org.biolattice.dicom.NativeXml;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.web.Multipart;
import org.biolattice.text.Causes;
import org.biolattice.workflow.receiving.Intake;
import org.jspecify.annotations.Nullable;

/** STOW-RS (PS3.18 section 10.5). Each part is stored as it streams in, as durably as by C-STORE. */
final class Stow {
    private Stow() {}

    static Response store(Supplier<Intake> intakes, @Nullable String studyUid, InputStream body, Exchange exchange)
            throws IOException {
        String contentType = Objects.requireNonNullElse(exchange.headers().getHeaderString("Content-Type"), "");
        if (!contentType.matches("(?i)multipart/related(?!.*type\\s*=\\s*\"?application/dicom\\+).*")) {
            throw new Problem(415, "send multipart/related; type=\"" + Exchange.DICOM + "\"");
        }
        if (!exchange.takesXml()) {
            exchange.requireJson();
        }
        DataSet promised = studyUid == null
                ? DataSet.EMPTY
                : DataSet.builder().text(Tag.STUDY_INSTANCE_UID, studyUid).build();
        List<DataSet> stored = new ArrayList<>();
        List<DataSet> failed = new ArrayList<>();
        Set<String> studies = new HashSet<>();
        try (Intake intake = intakes.get()) {
            Multipart.read(contentType, body, (type, part) -> {
                Intake.Receipt receipt = intake.store(part::transferTo, promised);
                DataSet header = receipt.header();
                DataSet.Builder item = DataSet.builder()
                        .text(Tag.REFERENCED_SOP_CLASS_UID, header.text(Tag.SOP_CLASS_UID))
                        .text(Tag.REFERENCED_SOP_INSTANCE_UID, header.text(Tag.SOP_INSTANCE_UID));
                if (receipt.status().isDone()) {
                    stored.add(
                            item.text(Tag.RETRIEVE_URL, exchange.urlOf(header)).build());
                    studies.add(exchange.urlOf(DataSet.builder()
                            .copy(header, Tag.STUDY_INSTANCE_UID)
                            .build()));
                } else {
                    failed.add(item.numbers(Tag.FAILURE_REASON, receipt.status().code())
                            .text(Tag.ERROR_COMMENT, receipt.status().comment())
                            .build());
                }
            });
        } catch (Multipart.MalformedException e) {
            String kept = stored.isEmpty() ? "" : "; the " + stored.size() + " instances before the fault were stored";
            throw new Problem(400, Causes.describe(e) + kept);
        }
        if (stored.isEmpty() && failed.isEmpty()) {
            throw new Problem(400, "the multipart body has no parts");
        }
        DataSet.Builder answer = DataSet.builder()
                .text(Tag.RETRIEVE_URL, studies.size() == 1 ? studies.iterator().next() : "");
        if (!stored.isEmpty()) {
            answer.items(Tag.REFERENCED_SOP_SEQUENCE, stored);
        }
        if (!failed.isEmpty()) {
            answer.items(Tag.FAILED_SOP_SEQUENCE, failed);
        }
        int status = failed.isEmpty() ? 200 : stored.isEmpty() ? 409 : 202;
        if (exchange.takesXml() && exchange.accepted().stream().noneMatch(range -> range.contains("json"))) {
            var xml = new ByteArrayOutputStream();
            NativeXml.write(answer.build(), xml);
            return Response.status(status)
                    .type("application/dicom+xml")
                    .entity(xml.toByteArray())
                    .build();
        }
        return exchange.json(status, json -> DicomJson.write(answer.build(), "", json))
                .build();
    }
}
