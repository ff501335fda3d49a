package org.biolattice.gateway;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.archive.query.Level;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.Commitment;
import org.biolattice.dicom.net.DicomServer;
import org.biolattice.dicom.net.Dimse;
import org.biolattice.dicom.net.Negotiation;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.QueryModel;
import org.biolattice.dicom.net.Status;
import org.biolattice.text.Causes;
import org.biolattice.workflow.Catalogue;
import org.biolattice.workflow.delivering.Deliveries;
import org.biolattice.workflow.monitoring.AuditLog;
import org.biolattice.workflow.monitoring.Caller;
import org.biolattice.workflow.monitoring.NodeMetrics;
import org.biolattice.workflow.receiving.Intake;
import org.biolattice.workflow.receiving.Reception;
import org.biolattice.workflow.setup.NodeSettings;

/** Answers each request of an association: C-ECHO, C-STORE, C-FIND, C-MOVE, C-GET and a commitment's report. */
@Singleton
class DimseServices implements DicomServer.Provider {
    private final Reception reception;
    private final Catalogue catalogue;
    private final NodeSettings settings;
    private final NodeMetrics metrics;

    private final Deliveries deliveries;
    private final AuditLog audit;
    private final CallerRights rights;

    DimseServices(
            Reception reception,
            Catalogue catalogue,
            NodeSettings settings,
            NodeMetrics metrics,
            Deliveries deliveries,
            DicomPort port,
            AuditLog audit) {
        rights = port.rights();
        this.deliveries = deliveries;
        this.audit = audit;
        this.reception = reception;
        this.catalogue = catalogue;
        this.settings = settings;
        this.metrics = metrics;
    }

    @Override
    public boolean supports(String sopClassUid) {
        return sopClassUid.equals(SopClass.VERIFICATION)
                || SopClass.isStorage(sopClassUid)
                || sopClassUid.equals(Commitment.SOP_CLASS)
                || QueryModel.of(sopClassUid).isPresent();
    }

    /** We only take reports on commitment. A scanner that wants to ask for it must learn at once that we do not provide it. */
    @Override
    public boolean supports(String sopClassUid, Negotiation request) {
        return sopClassUid.equals(Commitment.SOP_CLASS)
                ? request.roles().stream()
                                .anyMatch(role ->
                                        role.provider() && role.sopClassUid().equals(sopClassUid))
                        || settings.destinations().stream()
                                .anyMatch(destination -> destination.commit()
                                        && destination.address() instanceof Peer peer
                                        && peer.aeTitle().equals(request.callingAeTitle()))
                : supports(sopClassUid);
    }

    @Override
    public void refused(String aeTitle, String address, String reason) {
        metrics.associationRefused();
        audit.record(new Caller(aeTitle, address), AuditLog.Action.REFUSE, "", reason);
    }

    @Override
    public void serve(Association association) throws IOException {
        metrics.associationAccepted();
        // The intake closes before the release is granted, so a sender that has finished finds its study indexed.
        try (Intake intake = reception.openAssociation(callerOf(association))) {
            for (var next = association.receive(); next.isPresent(); next = association.receive()) {
                Association.Message request = next.get();
                Optional<String> lacked = rights.lackedFor(request.command().operation(), association);
                if (lacked.isPresent()) {
                    String cause = association.peerAeTitle() + " may not " + lacked.get() + " here";
                    refused(association.peerAeTitle(), association.peerAddress(), cause);
                    association.respond(request, new Status(Status.NOT_AUTHORISED, cause));
                    continue;
                }
                switch (request.command().operation()) {
                    case Dimse.C_ECHO -> association.respond(request, Status.SUCCESS);
                    case Dimse.C_STORE -> {
                        DataSet.Builder promised = DataSet.builder()
                                .text(Tag.SOP_INSTANCE_UID, request.command().sopInstanceUid());
                        association.respond(
                                request,
                                intake.store(request::writeFile, promised.build())
                                        .status());
                    }
                    case Dimse.C_FIND, Dimse.C_MOVE, Dimse.C_GET -> query(association, request);
                    case Dimse.N_EVENT_REPORT -> Commitment.answer(association, request, deliveries::reported);
                    // One that comes after its operation has ended needs no answer.
                    case Dimse.C_CANCEL -> {}
                    default ->
                        association.respond(
                                request, new Status(Status.UNRECOGNISED_OPERATION, "this operation is not provided"));
                }
            }
        }
    }

    private void query(Association association, Association.Message request) throws IOException {
        Identifier identifier;
        try {
            identifier = Identifier.of(request);
        } catch (DicomException | IllegalArgumentException e) {
            association.respond(request, new Status(Status.DOES_NOT_MATCH_SOP_CLASS, Causes.describe(e)));
            return;
        }
        if (request.command().operation() == Dimse.C_FIND) {
            audit.record(
                    callerOf(association),
                    AuditLog.Action.SEARCH,
                    identifier.keys().text(Tag.STUDY_INSTANCE_UID),
                    "C-FIND");
            find(association, request, identifier);
        } else if (identifier.query().level() == Level.PATIENT
                && catalogue.find(identifier.query(), 0, 2).size() > 1) {
            association.respond(
                    request,
                    new Status(
                            Status.DOES_NOT_MATCH_SOP_CLASS,
                            "several patients have this ID; give the issuer, or a study"));
        } else {
            List<Path> files = catalogue.files(identifier.query());
            String how = request.command().operation() == Dimse.C_GET
                    ? "C-GET"
                    : "C-MOVE to " + request.command().fields().text(Tag.MOVE_DESTINATION);
            files.stream()
                    .map(Catalogue::studyKeyOf)
                    .distinct()
                    .forEach(study -> audit.record(callerOf(association), AuditLog.Action.READ, study, how));
            new Retrieval(association, request, files).run(settings);
        }
    }

    private static Caller callerOf(Association association) {
        return new Caller(association.peerAeTitle(), association.peerAddress());
    }

    private void find(Association association, Association.Message request, Identifier identifier) throws IOException {
        var pending = new Status(
                identifier.query().ignoredFilters().isEmpty() ? Status.PENDING : Status.PENDING_KEYS_IGNORED, "");
        int batch = 500;
        for (int offset = 0; ; offset += batch) {
            List<DataSet> matches = catalogue.find(identifier.query(), offset, batch);
            for (DataSet match : matches) {
                if (association.isCancelled(request)) {
                    association.respond(request, new Status(Status.CANCELLED, ""));
                    return;
                }
                association.respond(
                        request, request.command().response(pending), identifier.answer(match, settings.aeTitle()));
            }
            if (matches.size() < batch) {
                association.respond(request, Status.SUCCESS);
                return;
            }
        }
    }
}
