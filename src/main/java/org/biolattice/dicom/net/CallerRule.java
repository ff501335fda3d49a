package org.biolattice.dicom.net;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Who may call, written {@code AET}, {@code AET@address} or {@code AET@network/bits}. A {@code *} is any title.
 *
 * @param network absent for any address
 */
public record CallerRule(String aeTitle, @Nullable InetAddress network, int bits) {
    private static final Pattern NETWORK =
            Pattern.compile("(\\d{1,3}(?:\\.\\d{1,3}){3}|[0-9a-fA-F:.]*:[0-9a-fA-F:.]*)(?:/(\\d{1,3}))?");

    public static CallerRule parse(String text) {
        int at = text.lastIndexOf('@');
        String title = Peer.requireAeTitle(at < 0 ? text : text.substring(0, at));
        if (at < 0) {
            return new CallerRule(title, null, 0);
        }
        Matcher parts = NETWORK.matcher(text.substring(at + 1));
        // Only numbers pass, so nothing is looked up.
        if (parts.matches()
                && (parts.group(1).contains(":")
                        || Arrays.stream(parts.group(1).split("\\.", -1))
                                .allMatch(part -> Integer.parseInt(part) < 256))) {
            try {
                InetAddress network = InetAddress.getByName(
                        parts.group(1).contains(":") ? "[" + parts.group(1) + "]" : parts.group(1));
                int all = 8 * network.getAddress().length;
                int bits = parts.group(2) == null ? all : Integer.parseInt(parts.group(2));
                if (bits <= all) {
                    return new CallerRule(title, network, bits);
                }
            } catch (UnknownHostException e) {
                throw new IllegalArgumentException(parts.group(1) + " is not an IP address", e);
            }
        }
        throw new IllegalArgumentException("after the @, expected an IP address or a network such as 10.1.0.0/16");
    }

    boolean admits(InetAddress address) {
        if (network == null) {
            return true;
        }
        int length = address.getAddress().length;
        return length == network.getAddress().length
                && new BigInteger(1, address.getAddress())
                                .xor(new BigInteger(1, network.getAddress()))
                                .bitLength()
                        <= 8 * length - bits;
    }

    boolean admits(String title) {
        return aeTitle.equals("*") || aeTitle.equals(title);
    }
}
