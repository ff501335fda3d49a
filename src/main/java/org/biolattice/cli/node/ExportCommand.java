package org.biolattice.cli.node;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.export.ReviewedExport;
import org.biolattice.workflow.monitoring.Caller;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "export",
        sortOptions = false,
        description =
                "Write the reviewed studies and their outlines as a NIfTI cohort under pseudonyms, for validate, weave and nnU-Net.")
public final class ExportCommand extends Subcommand {

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "A new folder. It gets imagesTr, labelsTr, masks and dataset.json.")
    private Path out;

    @Option(
            names = "--key",
            required = true,
            paramLabel = "FILE",
            description =
                    "The table that links pseudonyms to patients. Keep it apart from the cohort. If it exists, its pseudonyms are used again.")
    private Path key;

    @Mixin
    private DataFolderOptions node;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Override
    protected void run() throws IOException {
        node.requireArchive();
        try (ProgressReport progress = progressOptions.open(err())) {
            int cases = new ReviewedExport(node.dataDir, Clock.systemUTC())
                    .write(out, key, new Caller(System.getProperty("user.name"), ""), (study, cause, done, total) -> {
                        if (!cause.isEmpty()) {
                            progress.log("warning: study " + study + " is left out: " + cause);
                        }
                        progress.update(done, total, "Study " + done + " of " + total, List.of());
                    });
            out().println("Cases: " + cases + ", in " + out + ". The key is " + key + ".");
        }
    }
}
