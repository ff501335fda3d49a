package org.biolattice.cli.client;

import java.io.IOException;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.dicom.web.ArchiveUrl;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "echo", description = "Check that an archive answers (C-ECHO, or a DICOMweb search).")
public final class EchoCommand extends Subcommand {
    @Parameters(paramLabel = "URL", description = ClientOptions.URL)
    private String url;

    @Mixin
    private ClientOptions options;

    @Override
    protected void run() throws IOException {
        fromOptions(() -> options.client(url)).echo();
        out().println(ArchiveUrl.parse(url).address() + " answers");
    }
}
