package org.biolattice.dicom.net;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;

/**
 * A PACS's report on which instances it has taken into safe keeping (PS3.4 annex J).
 *
 * @param failed the failure reason of each instance that it does not vouch for
 */
public record Commitment(String transactionUid, Set<String> committed, Map<String, Integer> failed) {
    public static final String SOP_CLASS = "1.2.840.10008.1.20.1";
    private static final String SOP_INSTANCE = SOP_CLASS + ".1";

    /** Takes a report. Until it returns, the PACS is not told that the report has arrived. */
    public interface Receiver {
        void receive(Commitment report) throws IOException;
    }

    /** Hands an N-EVENT-REPORT to the receiver, and answers it. */
    public static void answer(Association association, Association.Message request, Receiver receiver)
            throws IOException {
        DataSet report = request.parse();
        receiver.receive(new Commitment(
                report.text(Tag.TRANSACTION_UID),
                report.items(Tag.REFERENCED_SOP_SEQUENCE).stream()
                        .map(item -> item.text(Tag.REFERENCED_SOP_INSTANCE_UID))
                        .collect(Collectors.toSet()),
                report.items(Tag.FAILED_SOP_SEQUENCE).stream()
                        .collect(Collectors.toMap(
                                item -> item.text(Tag.REFERENCED_SOP_INSTANCE_UID),
                                item -> item.integer(Tag.FAILURE_REASON, 0),
                                (first, other) -> first))));
        DataSet.Builder event = DataSet.builder().copy(request.command().fields(), Tag.EVENT_TYPE_ID);
        association.respond(request, request.command().response(Status.SUCCESS).with(event.build()), null);
    }

    static Dimse action(int messageId) {
        return new Dimse(DataSet.builder()
                        .text(Tag.REQUESTED_SOP_CLASS_UID, SOP_CLASS)
                        .numbers(Tag.COMMAND_FIELD, Dimse.N_ACTION)
                        .numbers(Tag.MESSAGE_ID, messageId)
                        .text(Tag.REQUESTED_SOP_INSTANCE_UID, SOP_INSTANCE)
                        .numbers(Tag.ACTION_TYPE_ID, 1)
                        .build())
                .withDataSet();
    }

    static DataSet request(String transactionUid, List<DicomFile> files) {
        List<DataSet> references = files.stream()
                .map(file -> DataSet.builder()
                        .text(Tag.REFERENCED_SOP_CLASS_UID, file.sopClassUid())
                        .text(Tag.REFERENCED_SOP_INSTANCE_UID, file.sopInstanceUid())
                        .build())
                .toList();
        var request = DataSet.builder().text(Tag.TRANSACTION_UID, transactionUid);
        return request.items(Tag.REFERENCED_SOP_SEQUENCE, references).build();
    }
}
