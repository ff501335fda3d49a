package org.biolattice.cli.client;

import java.time.Duration;
import org.biolattice.cli.options.TlsOptions;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Remote;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.startup.Node;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How the client commands call an archive. */
public final class ClientOptions {
    public static final String URL =
            "dicom://host:port/AET, dicoms:// for TLS, or a DICOMweb root such as https://host/dicom-web.";

    @Option(names = "--aet", paramLabel = "TITLE", description = "Our own AE title (default: BIOLATTICE).")
    private String aeTitle = Node.DEFAULT_AE_TITLE;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "How long to wait for the peer (default: 15s to connect, then 2m).")
    private @Nullable Duration timeout;

    @Mixin
    private TlsOptions tls;

    /** A URL is parsed here and not by picocli, whose messages would repeat any password in it. */
    Remote client(String url) {
        ArchiveUrl archive = ArchiveUrl.parse(url);
        return archive.address()
                .client(
                        archive.callingAeTitle().orElse(Peer.requireAeTitle(aeTitle)),
                        timeout == null ? Timeouts.DEFAULT : new Timeouts(timeout, timeout),
                        tls.load());
    }
}
