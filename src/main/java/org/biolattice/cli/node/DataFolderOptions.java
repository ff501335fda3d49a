package org.biolattice.cli.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.biolattice.startup.Node;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which node a command that works beside it is about. */
final class DataFolderOptions {
    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "The node's data folder (default: ${DEFAULT-VALUE}).")
    Path dataDir = Node.DEFAULT_DATA_DIR;

    // Read by Settings, before options are assigned.
    @Option(names = "--config", paramLabel = "FILE", description = "The node's settings file.")
    @Nullable
    Path settingsFile;

    void requireArchive() throws IOException {
        if (!Files.isDirectory(dataDir.resolve("archive"))) {
            throw new IOException(dataDir + " is not a node's data folder");
        }
    }
}
