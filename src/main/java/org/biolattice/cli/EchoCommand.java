package org.biolattice.cli;

import java.io.IOException;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Status;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "echo", description = "Check that a DICOM peer answers (C-ECHO).")
final class EchoCommand extends Subcommand {
    @Parameters(paramLabel = "URL", description = "dicom://host:port/AET")
    private Peer peer;

    @Mixin
    private ClientOptions options;

    @Override
    void run() throws IOException {
        Status status = fromOptions(() -> options.client(peer)).echo();
        if (!status.isDone()) {
            throw new IOException(peer + " answered " + status);
        }
        out().println(peer + " answers");
    }
}
