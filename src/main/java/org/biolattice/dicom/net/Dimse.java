package org.biolattice.dicom.net;

import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.text.Causes;

/** A DIMSE command (PS3.7 section 9.3). */
public record Dimse(DataSet fields) {
    public static final int C_STORE = 0x0001;
    public static final int C_GET = 0x0010;
    public static final int C_FIND = 0x0020;
    public static final int C_MOVE = 0x0021;
    public static final int C_ECHO = 0x0030;
    public static final int N_EVENT_REPORT = 0x0100;
    public static final int N_ACTION = 0x0130;
    public static final int C_CANCEL = 0x0FFF;

    private static final int RESPONSE = 0x8000;
    private static final int NO_DATA_SET = 0x0101;
    private static final int COMMENT_LENGTH = 64;

    public static Dimse echo(int messageId) {
        return new Dimse(request(C_ECHO, SopClass.VERIFICATION, messageId)
                .numbers(Tag.COMMAND_DATA_SET_TYPE, NO_DATA_SET)
                .build());
    }

    public static Dimse store(int messageId, String sopClassUid, String sopInstanceUid) {
        return new Dimse(query(C_STORE, messageId, sopClassUid).fields.toBuilder()
                .text(Tag.AFFECTED_SOP_INSTANCE_UID, sopInstanceUid)
                .build());
    }

    /** A request that is followed by a data set, at medium priority. */
    static Dimse query(int operation, int messageId, String sopClassUid) {
        return new Dimse(request(operation, sopClassUid, messageId)
                .numbers(Tag.PRIORITY, 0)
                .numbers(Tag.COMMAND_DATA_SET_TYPE, 0)
                .build());
    }

    public Dimse with(DataSet moreFields) {
        DataSet.Builder merged = fields.toBuilder();
        moreFields.elements().forEach(merged::add);
        return new Dimse(merged.build());
    }

    Dimse withDataSet() {
        return with(DataSet.builder().numbers(Tag.COMMAND_DATA_SET_TYPE, 0).build());
    }

    public int operation() {
        return fields.integer(Tag.COMMAND_FIELD, 0);
    }

    public boolean hasDataSet() {
        return fields.integer(Tag.COMMAND_DATA_SET_TYPE, NO_DATA_SET) != NO_DATA_SET;
    }

    public String sopClassUid() {
        return fields.text(Tag.AFFECTED_SOP_CLASS_UID);
    }

    public String sopInstanceUid() {
        return fields.text(Tag.AFFECTED_SOP_INSTANCE_UID);
    }

    /** A response without a status counts as a failure. */
    public Status status() {
        return new Status(fields.integer(Tag.STATUS, Status.CANNOT_UNDERSTAND), fields.text(Tag.ERROR_COMMENT));
    }

    public boolean answers(Dimse request) {
        return operation() == (request.operation() | RESPONSE)
                && fields.integer(Tag.MESSAGE_ID_BEING_RESPONDED_TO, -1) == request.messageId();
    }

    public Dimse response(Status status) {
        DataSet.Builder response = DataSet.builder()
                .copy(fields, Tag.AFFECTED_SOP_CLASS_UID, Tag.AFFECTED_SOP_INSTANCE_UID)
                .numbers(Tag.COMMAND_FIELD, operation() | RESPONSE)
                .numbers(Tag.MESSAGE_ID_BEING_RESPONDED_TO, messageId())
                .numbers(Tag.COMMAND_DATA_SET_TYPE, NO_DATA_SET)
                .numbers(Tag.STATUS, status.code());
        if (!status.comment().isEmpty()) {
            String comment = Causes.oneLine(status.comment()).replace('\\', '/');
            response.text(Tag.ERROR_COMMENT, comment.substring(0, Math.min(COMMENT_LENGTH, comment.length())));
        }
        return new Dimse(response.build());
    }

    public int messageId() {
        return fields.integer(Tag.MESSAGE_ID, 0);
    }

    private static DataSet.Builder request(int operation, String sopClassUid, int messageId) {
        return DataSet.builder()
                .text(Tag.AFFECTED_SOP_CLASS_UID, sopClassUid)
                .numbers(Tag.COMMAND_FIELD, operation)
                .numbers(Tag.MESSAGE_ID, messageId);
    }
}
