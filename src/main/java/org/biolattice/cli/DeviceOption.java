package org.biolattice.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.biolattice.model.Processor;
import org.biolattice.model.Scorer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What networks run on. */
final class DeviceOption {
    @Option(
            names = "--device",
            paramLabel = "DEVICE",
            description = "auto, cpu or gpu (default: auto, a GPU if there is one).")
    Processor processor = Processor.AUTO;

    /** With no folder, the bundled model. */
    Scorer load(@Nullable Path model) throws IOException {
        return Scorer.startLoading(model, processor).loaded();
    }
}
