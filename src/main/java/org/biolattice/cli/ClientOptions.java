package org.biolattice.cli;

import java.time.Duration;
import org.biolattice.dicom.net.DicomClient;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Timeouts;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code echo} and {@code send} call a peer. */
final class ClientOptions {
    @Option(names = "--aet", paramLabel = "TITLE", description = "Our own AE title (default: BIOLATTICE).")
    private String aeTitle = Node.DEFAULT_AE_TITLE;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "How long to wait for the peer (default: 15s to connect, then 2m).")
    private @Nullable Duration timeout;

    DicomClient client(Peer peer) {
        return new DicomClient(
                peer,
                Peer.requireAeTitle(aeTitle),
                timeout == null ? Timeouts.DEFAULT : new Timeouts(timeout, timeout));
    }
}
