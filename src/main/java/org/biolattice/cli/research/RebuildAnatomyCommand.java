package org.biolattice.cli.research;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.analysis.anatomy.TissueMaps;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.networks.AnatomyTraining;
import org.biolattice.text.Decimals;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "rebuild-anatomy",
        description = "Train the bundled anatomy network again, on phantoms. Run it again to resume.")
final class RebuildAnatomyCommand extends Subcommand {
    @Option(names = "--out", required = true, paramLabel = "DIR", description = "Gets anatomy.npz.")
    private Path out;

    @Option(names = "--steps", paramLabel = "N", description = "How many steps (default: ${DEFAULT-VALUE}).")
    private int steps = 9000;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Override
    protected void run() throws IOException {
        if (steps < 1) {
            throw wrongUsage("--steps must be at least 1");
        }
        try (ProgressReport progress = progressOptions.open(err())) {
            AnatomyTraining.run(
                    steps,
                    out,
                    (done, loss) -> progress.update(
                            done, steps, "Step " + done + ", loss " + Decimals.fixed(loss, 3), List.of()));
        }
        out().println("The weights are in " + out.resolve(TissueMaps.FILE_NAME));
    }
}
