package org.biolattice.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.biolattice.model.ModelCard;
import org.biolattice.phantom.PhantomModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "model",
        description = "Make models.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = ModelCommand.Rebuild.class)
final class ModelCommand {

    @Command(name = "rebuild", description = "Train the bundled model again, on phantoms. It takes about half an hour.")
    static final class Rebuild extends Subcommand {
        @Option(names = "--out", required = true, paramLabel = "MODEL", description = "The model folder to write.")
        private Path out;

        @Option(
                names = "--phantoms",
                paramLabel = "N",
                description = "How many phantoms to train on (default: ${DEFAULT-VALUE}).")
        private int phantoms = 240;

        @Override
        void run() throws IOException {
            if (phantoms < 1) {
                throw wrongUsage("--phantoms must be at least 1");
            }
            ModelCard card = PhantomModel.build(PhantomModel.PLAN, phantoms, out, err()::println);
            card.performance().forEach((name, value) -> out().println(name + ": " + value));
        }
    }
}
