package org.biolattice.startup;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.impl.KeyStoreHelper;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.biolattice.dicom.net.Tls;
import org.biolattice.files.Reloaded;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/** This program's certificate and those that it trusts. A fault is an {@link IllegalArgumentException} that names its setting. */
public record PemFiles(
        @Nullable Path certificate,
        @Nullable Path key,
        @Nullable Path trust) {
    public PemFiles {
        if ((certificate == null) != (key == null)) {
            throw new IllegalArgumentException("tls-certificate and tls-key go together");
        }
    }

    /** It follows the files as they are renewed. */
    public Tls load(boolean checksHostNames) {
        List<Path> files =
                Stream.of(certificate, key, trust).filter(Objects::nonNull).toList();
        try {
            return new Tls(files.isEmpty() ? null : new Reloaded<>(files, this::read), checksHostNames);
        } catch (IOException e) {
            throw new IllegalArgumentException(Causes.describe(e), e);
        }
    }

    public static TrustManager[] trusted(Path file, String setting) {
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
                    setting + " must be a PEM file of certificates: " + Causes.describe(e), e);
        }
    }

    private Tls.Credentials read() {
        try {
            KeyManagerFactory keys = null;
            Instant expiry = null;
            if (certificate != null && key != null) {
                KeyStore store = keyStore(certificate, key);
                expiry = matchingCertificate(store).getNotAfter().toInstant();
                keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
                keys.init(store, KeyStoreHelper.DUMMY_PASSWORD.toCharArray());
            }
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    keys == null ? null : keys.getKeyManagers(),
                    trust == null ? null : trusted(trust, "tls-trust"),
                    null);
            return new Tls.Credentials(context, Optional.ofNullable(expiry));
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("TLS cannot be set up: " + Causes.describe(e), e);
        }
    }

    private static KeyStore keyStore(Path certificate, Path key) {
        try {
            return new PemKeyCertOptions()
                    .setCertValue(Buffer.buffer(Files.readAllBytes(certificate)))
                    .setKeyValue(Buffer.buffer(Files.readAllBytes(key)))
                    .loadKeyStore(null);
        } catch (Exception e) {
            throw new IllegalArgumentException(
                    "tls-certificate and tls-key must be PEM files, the key without a password: " + Causes.describe(e),
                    e);
        }
    }

    /** A key fits its certificate if that verifies what the key has signed. */
    private static X509Certificate matchingCertificate(KeyStore store) throws GeneralSecurityException {
        String alias = store.aliases().nextElement();
        var certificate = (X509Certificate) store.getCertificate(alias);
        var key = (PrivateKey) store.getKey(alias, KeyStoreHelper.DUMMY_PASSWORD.toCharArray());
        Signature signature =
                Signature.getInstance(key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
        signature.initSign(key);
        byte[] signed = signature.sign();
        try {
            signature.initVerify(certificate.getPublicKey());
            if (signature.verify(signed)) {
                return certificate;
            }
        } catch (GeneralSecurityException otherKindOrLength) {
            // That is a mismatch too.
        }
        throw new IllegalArgumentException("tls-key is not the key of tls-certificate");
    }
}
