package org.biolattice.cli;

import java.io.IOException;
import org.biolattice.dicom.web.ArchiveUrl;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "echo", description = "Check that an archive answers (C-ECHO, or a DICOMweb search).")
final class EchoCommand extends Subcommand {
    @Parameters(paramLabel = "URL", description = ClientOptions.URL)
    private String url;

    @Mixin
    private ClientOptions options;

    @Override
    void run() throws IOException {
        fromOptions(() -> options.client(url)).echo();
        out().println(ArchiveUrl.parse(url).address() + " answers");
    }
}
