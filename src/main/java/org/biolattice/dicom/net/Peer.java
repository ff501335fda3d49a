package org.biolattice.dicom.net;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URL;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Another DICOM node, written {@code dicom://host:port/AET}, or {@code dicoms://} for TLS. */
public record Peer(String host, int port, String aeTitle, boolean secure) implements Address {
    // Not URI, which rejects the underscores of container host names and the spaces of AE titles.
    private static final Pattern URL = Pattern.compile("(?i)dicoms?://(\\[[0-9a-f:.]+]|[\\w.-]+):(\\d{1,5})/([^/]+)/?");

    public Peer {
        if (port < 1 || port > 65535) {
            throw new IllegalArgumentException("port " + port + " is not between 1 and 65535");
        }
        requireAeTitle(aeTitle);
    }

    /** Without TLS. */
    public Peer(String host, int port, String aeTitle) {
        this(host, port, aeTitle, false);
    }

    public static Peer parse(String url) {
        Matcher parts = URL.matcher(url.strip());
        if (!parts.matches()) {
            throw new IllegalArgumentException("expected an address of the form dicom://host:port/AET");
        }
        return new Peer(
                parts.group(1),
                Integer.parseInt(parts.group(2)),
                parts.group(3).replace("%20", " "),
                url.strip().regionMatches(true, 0, "dicoms", 0, 6));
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
        return client(callingAeTitle, timeouts, Tls.DEFAULT);
    }

    @Override
    public DicomClient client(String callingAeTitle, Timeouts timeouts, Tls tls) {
        return new DicomClient(this, callingAeTitle, timeouts, tls);
    }

    @Override
    public String toString() {
        return (secure ? "dicoms://" : "dicom://") + host + ":" + port + "/" + aeTitle;
    }
}
