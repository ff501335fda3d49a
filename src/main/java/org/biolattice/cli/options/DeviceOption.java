package org.biolattice.cli.options;

import java.io.IOException;
import java.nio.file.Path;
import org.biolattice.model.Processor;
import org.biolattice.model.Scorer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What networks run on. */
public final class DeviceOption {
    @Option(
            names = "--device",
            paramLabel = "DEVICE",
            description = "auto, cpu or gpu (default: auto, a GPU if there is one).")
    public Processor processor = Processor.AUTO;

    /** With no folder, the bundled model. */
    public Scorer load(@Nullable Path model) throws IOException {
        return Scorer.startLoading(model, processor).loaded();
    }
}
