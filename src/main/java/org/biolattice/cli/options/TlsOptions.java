package org.biolattice.cli.options;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.net.Tls;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** This program's certificate and those that it trusts, as PEM files. */
public final class TlsOptions {
    @Option(names = "--tls-certificate", paramLabel = "FILE", description = "Our certificate, with its chain, as PEM.")
    @Nullable
    public Path certificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, as PEM without a password.")
    @Nullable
    public Path key;

    @Option(
            names = "--tls-trust",
            paramLabel = "FILE",
            description = "The certificates or authorities to trust, as PEM (default: the JDK's).")
    @Nullable
    public Path trust;

    @Option(
            names = "--tls-any-host-name",
            description = "Accept a trusted certificate from a dicoms:// peer even if it does not name that host.")
    private boolean anyHostName;

    /** A fault is an {@link IllegalArgumentException} that names its setting. */
    public Tls load() {
        if ((certificate == null) != (key == null)) {
            throw new IllegalArgumentException("tls-certificate and tls-key go together");
        }
        if (certificate == null && trust == null) {
            return new Tls(null, !anyHostName);
        }
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    certificate == null || key == null ? null : identity(certificate, key),
                    trust == null ? null : trusted(trust),
                    null);
            return new Tls(context, !anyHostName);
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("TLS cannot be set up: " + Causes.describe(e), e);
        }
    }

    private static KeyManager[] identity(Path certificate, Path key) {
        try {
            KeyManagerFactory keys = new PemKeyCertOptions()
                    .setCertValue(Buffer.buffer(Files.readAllBytes(certificate)))
                    .setKeyValue(Buffer.buffer(Files.readAllBytes(key)))
                    .getKeyManagerFactory(null);
            return keys.getKeyManagers();
        } catch (Exception e) {
            throw new IllegalArgumentException(
                    "tls-certificate and tls-key must be PEM files, the key without a password: " + Causes.describe(e),
                    e);
        }
    }

    private static TrustManager[] trusted(Path file) {
        try (InputStream pem = Files.newInputStream(file)) {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
                store.setCertificateEntry(String.valueOf(store.size()), each);
            }
            if (store.size() == 0) {
                throw new IOException("it holds none");
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            return trust.getTrustManagers();
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalArgumentException(
                    "tls-trust must be a PEM file of certificates: " + Causes.describe(e), e);
        }
    }
}
