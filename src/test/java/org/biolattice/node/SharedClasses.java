package org.biolattice.node;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import org.biolattice.testing.Tools;

/** Class-data sharing for the tests' nodes, which saves each a third of its start. The first to analyse a study and stop leaves the archive. */
final class SharedClasses {
    private static final Path ARCHIVE = Path.of("target/node-classes.jsa");

    private final Path own = ARCHIVE.resolveSibling(UUID.randomUUID() + ".jsa");

    /** None beside an agent, which changes the classes. */
    String options() {
        return !Tools.JAVA_OPTS.isEmpty() || System.getProperty("node.options") != null
                ? ""
                : "-Xlog:disable "
                        + (Files.exists(ARCHIVE)
                                ? "-XX:SharedArchiveFile=" + ARCHIVE
                                : "-XX:ArchiveClassesAtExit=" + own);
    }

    /** Once the node with this log has stopped. */
    void offer(Path log) {
        try {
            if (Files.exists(own) && Files.readString(log).contains(" analysed: ")) {
                Files.move(own, ARCHIVE, StandardCopyOption.ATOMIC_MOVE);
            }
            Files.deleteIfExists(own);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
