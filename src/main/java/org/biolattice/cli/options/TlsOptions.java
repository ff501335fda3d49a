package org.biolattice.cli.options;

import java.nio.file.Path;
import org.biolattice.dicom.net.Tls;
import org.biolattice.startup.PemFiles;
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
        return new PemFiles(certificate, key, trust).load(!anyHostName);
    }
}
