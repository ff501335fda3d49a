package org.biolattice.gateway;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.LeanHeader;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Association;
import org.biolattice.dicom.net.AssociationException;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.Dimse;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.StoreRequests;
import org.biolattice.text.Causes;
import org.biolattice.workflow.setup.NodeSettings;
import org.jboss.logging.Logger;

/** One C-MOVE or C-GET: its C-STORE sub-operations, and the counts that are reported after each. */
final class Retrieval {
    private static final Logger LOG = Logger.getLogger(Retrieval.class);
    private static final int SOME_FAILED = 0xB000;
    private static final int ALL_FAILED = 0xA702;
    private static final int UNKNOWN_DESTINATION = 0xA801;

    /** Headers are held for one association at a time. */
    private static final int FILES_AT_ONCE = 2000;

    private final Association association;
    private final Association.Message request;
    private final List<Path> paths;
    private final List<String> failed = new ArrayList<>();
    /** Of the first failure. */
    private String cause = "";

    private int completed;
    private int warned;
    private boolean cancelled;

    Retrieval(Association association, Association.Message request, List<Path> paths) {
        this.association = association;
        this.request = request;
        this.paths = paths;
    }

    void run(NodeSettings settings) throws IOException {
        boolean move = request.command().operation() == Dimse.C_MOVE;
        Optional<DicomClient> destination =
                settings.moveDestination(request.command().fields().text(Tag.MOVE_DESTINATION));
        if (move && destination.isEmpty()) {
            association.respond(request, new Status(UNKNOWN_DESTINATION, "the move destination is not configured"));
            return;
        }
        for (int first = 0; first < paths.size() && !cancelled; first += FILES_AT_ONCE) {
            List<DicomFile> files = open(paths.subList(first, Math.min(paths.size(), first + FILES_AT_ONCE)));
            if (move) {
                move(files, destination.orElseThrow());
            } else {
                for (int i = 0; i < files.size() && !cancelled; i++) {
                    report(files.get(i), StoreRequests.send(files.get(i), association, DataSet.EMPTY));
                }
            }
        }
        int code = cancelled
                ? Status.CANCELLED
                : failed.isEmpty() && warned == 0 ? 0 : completed + warned == 0 ? ALL_FAILED : SOME_FAILED;
        if (!failed.isEmpty()) {
            LOG.warnf(
                    "%s for %s: %d of %d instances were not sent: %s",
                    move ? "C-MOVE" : "C-GET", association.peerAeTitle(), failed.size(), paths.size(), cause);
        }
        DataSet.Builder failures =
                DataSet.builder().text(Tag.FAILED_SOP_INSTANCE_UID_LIST, failed.toArray(String[]::new));
        association.respond(request, counts(code), failed.isEmpty() ? null : failures.build());
    }

    private void move(List<DicomFile> files, DicomClient destination) throws IOException {
        DataSet originator = DataSet.builder()
                .text(Tag.MOVE_ORIGINATOR_APPLICATION_ENTITY_TITLE, association.peerAeTitle())
                .numbers(Tag.MOVE_ORIGINATOR_MESSAGE_ID, request.command().messageId())
                .build();
        int before = done();
        try {
            destination.storeWhile(files, originator, this::report);
        } catch (AssociationException e) {
            // If it was the requestor that left, the final response will fail too.
            // A comment has 64 characters, and the requestor knows which destination it named.
            String why = Causes.describe(e)
                    .replace(destination.peer().toString(), destination.peer().aeTitle());
            files.stream().skip(done() - before).forEach(file -> fail(file.sopInstanceUid(), why));
        }
    }

    /** Returns whether to go on. */
    private boolean report(DicomFile file, Status status) throws IOException {
        if (!status.isDone()) {
            fail(file.sopInstanceUid(), status.comment().isEmpty() ? status.toString() : status.comment());
        } else if (status.code() == 0) {
            completed++;
        } else {
            warned++;
        }
        if (done() < paths.size()) {
            cancelled = association.isCancelled(request);
            if (!cancelled) {
                association.respond(request, counts(Status.PENDING), null);
            }
        }
        return !cancelled;
    }

    private List<DicomFile> open(List<Path> batch) {
        List<DicomFile> files = new ArrayList<>();
        for (Path path : batch) {
            try {
                files.add(LeanHeader.outline(DicomFile.open(path)));
            } catch (IOException e) {
                fail(
                        String.valueOf(path.getFileName()).replace(".dcm", ""),
                        "a file in the archive is missing or damaged");
            }
        }
        return files;
    }

    private void fail(String instanceUid, String why) {
        cause = failed.isEmpty() ? why : cause;
        failed.add(instanceUid);
    }

    private int done() {
        return completed + warned + failed.size();
    }

    private Dimse counts(int code) {
        // The fields have 16 bits.
        DataSet.Builder counts = DataSet.builder()
                .numbers(Tag.NUMBER_OF_COMPLETED_SUBOPERATIONS, Math.min(0xFFFF, completed))
                .numbers(Tag.NUMBER_OF_FAILED_SUBOPERATIONS, Math.min(0xFFFF, failed.size()))
                .numbers(Tag.NUMBER_OF_WARNING_SUBOPERATIONS, Math.min(0xFFFF, warned));
        if (code == Status.PENDING || code == Status.CANCELLED) {
            counts.numbers(Tag.NUMBER_OF_REMAINING_SUBOPERATIONS, Math.min(0xFFFF, paths.size() - done()));
        }
        return request.command()
                .response(new Status(code, code == Status.PENDING ? "" : cause))
                .with(counts.build());
    }
}
