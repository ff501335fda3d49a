package org.biolattice.dicom.net;

import java.io.IOException;
import java.net.Socket;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * This program's certificate and those that it trusts, for TLS 1.2 and 1.3 in either direction.
 *
 * @param credentials asked for each connection, so that they can be renewed; absent for the JDK's trusted roots, and no certificate of our own
 * @param checksHostNames whether a peer that we call must have its name or address in its certificate
 */
public record Tls(@Nullable Supplier<Credentials> credentials, boolean checksHostNames) {
    /** The expiry is that of our own certificate, if we have one. */
    public record Credentials(SSLContext context, Optional<Instant> expiry) {}

    public static final Tls DEFAULT = new Tls(null, true);
    private static final List<String> PROTOCOLS = List.of("TLSv1.3", "TLSv1.2");

    public SSLSocketFactory sockets() {
        return credentials == null
                ? (SSLSocketFactory) SSLSocketFactory.getDefault()
                : credentials.get().context().getSocketFactory();
    }

    public Optional<Instant> expiry() {
        return credentials == null ? Optional.empty() : credentials.get().expiry();
    }

    /** The handshake happens at the first read or write. */
    SSLSocket asClient(Socket connected, Peer peer) throws IOException {
        var socket = (SSLSocket) sockets().createSocket(connected, peer.host(), peer.port(), true);
        SSLParameters parameters = modern(socket);
        parameters.setEndpointIdentificationAlgorithm(checksHostNames ? "HTTPS" : null);
        socket.setSSLParameters(parameters);
        return socket;
    }

    SSLSocket asServer(Socket accepted, boolean needsClientCertificate) throws IOException {
        var socket = (SSLSocket) sockets().createSocket(accepted, null, true);
        SSLParameters parameters = modern(socket);
        parameters.setNeedClientAuth(needsClientCertificate);
        socket.setSSLParameters(parameters);
        return socket;
    }

    private static SSLParameters modern(SSLSocket socket) {
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setProtocols(PROTOCOLS.toArray(String[]::new));
        return parameters;
    }
}
