package org.biolattice.dicom.net;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Another DICOM node, written {@code dicom://host:port/AET}. */
public record Peer(String host, int port, String aeTitle) implements Address {
    // Not URI, which rejects the underscores of container host names and the spaces of AE titles.
    private static final Pattern URL = Pattern.compile("(?i)dicom://(\\[[0-9a-f:.]+]|[\\w.-]+):(\\d{1,5})/([^/]+)/?");

    public Peer {
        if (port < 1 || port > 65535) {
            throw new IllegalArgumentException("port " + port + " is not between 1 and 65535");
        }
        requireAeTitle(aeTitle);
    }

    public static Peer parse(String url) {
        Matcher parts = URL.matcher(url.strip());
        if (!parts.matches()) {
            throw new IllegalArgumentException("expected an address of the form dicom://host:port/AET");
        }
        return new Peer(
                parts.group(1), Integer.parseInt(parts.group(2)), parts.group(3).replace("%20", " "));
    }

    /** How a program on this machine reaches a socket of ours. */
    public static Peer at(ServerSocket listener, String aeTitle) {
        return new Peer(hostOf(listener.getInetAddress()), listener.getLocalPort(), aeTitle);
    }

    /** A listening address as the host of a URL. */
    public static String hostOf(InetAddress address) {
        return address.isAnyLocalAddress()
                ? "localhost"
                : address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }

    public static String requireAeTitle(String title) {
        if (title.isBlank() || !title.matches("[ -~&&[^\\\\]]{1,16}")) {
            throw new IllegalArgumentException("an AE title has 1 to 16 ASCII characters, and no backslash");
        }
        return title;
    }

    @Override
    public DicomClient client(String callingAeTitle, Timeouts timeouts) {
        return new DicomClient(this, callingAeTitle, timeouts);
    }

    @Override
    public String toString() {
        return "dicom://" + host + ":" + port + "/" + aeTitle;
    }
}
