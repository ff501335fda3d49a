package org.biolattice.dicom.net;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** The result, source and reason of an A-ASSOCIATE-RJ (PS3.8 table 9-21). */
enum Rejection {
    APPLICATION_CONTEXT(0x01_01_02, "application context not supported"),
    CALLING_TITLE(0x01_01_03, "calling AE title not recognised"),
    CALLED_TITLE(0x01_01_07, "called AE title not recognised"),
    PROTOCOL_VERSION(0x01_02_02, "protocol version not supported"),
    CONGESTION(0x02_03_01, "temporary congestion"),
    LOCAL_LIMIT(0x02_03_02, "too many associations");

    private final int fields;
    final String meaning;

    Rejection(int fields, String meaning) {
        this.fields = fields;
        this.meaning = meaning;
    }

    /** Whether the peer calls it permanent or passing does not change what it means. */
    static String meaningOf(byte[] pduBody) {
        short sourceAndReason = ByteBuffer.wrap(pduBody).getShort(2);
        return Arrays.stream(values())
                .filter(known -> (short) known.fields == sourceAndReason)
                .map(known -> known.meaning)
                .findFirst()
                .orElse("no reason given");
    }

    byte[] pduBody() {
        return ByteBuffer.allocate(4).putInt(fields).array();
    }
}
