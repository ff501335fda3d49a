package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.UUID;

/** Makes and checks unique identifiers. */
public final class Uids {
    /** Identifies this program in file meta information and in association negotiation. */
    public static final String IMPLEMENTATION_CLASS = "2.25.232908413377465019733486155201894461137";

    public static final String IMPLEMENTATION_VERSION = "BIOLATTICE_1";

    private Uids() {}

    /** The same parts always give the same UID: a name-based UUID under 2.25 (PS3.5 section B.2). */
    public static String derive(String... parts) {
        return fromUuid(UUID.nameUUIDFromBytes(String.join("\0", parts).getBytes(UTF_8)));
    }

    public static String random() {
        return fromUuid(UUID.randomUUID());
    }

    /** Digits and single dots only, so safe as a file name. Leading zeros pass, since scanners write them. */
    public static boolean isWellFormed(String uid) {
        return !uid.isEmpty()
                && uid.length() <= 64
                && uid.chars().allMatch(c -> c == '.' || (c >= '0' && c <= '9'))
                && !("." + uid + ".").contains("..");
    }

    private static String fromUuid(UUID uuid) {
        var bytes =
                ByteBuffer.allocate(16).putLong(uuid.getMostSignificantBits()).putLong(uuid.getLeastSignificantBits());
        return "2.25." + new BigInteger(1, bytes.array());
    }
}
