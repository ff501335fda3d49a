package org.biolattice.archive;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.biolattice.files.Folders;

/**
 * A durable note that a study is being received, and that its files may be ahead of the index. It spares each
 * instance a database sync: whoever finds a claim that nobody holds indexes the study again.
 */
public record Claim(String studyKey, Path file) {
    public Purpose purpose() {
        return Stream.of(Purpose.REBUILD, Purpose.WRITING)
                .filter(known -> Folders.nameOf(file).endsWith(known.ending))
                .findFirst()
                .orElse(Purpose.RECEIVING);
    }

    public void release() throws IOException {
        Files.deleteIfExists(file);
    }

    /** Why a study is claimed. */
    public enum Purpose {
        RECEIVING(""),
        /** The node is writing results or notes. */
        WRITING("_writing"),
        /** It has no holder, and only asks for the study to be indexed from its files. */
        REBUILD("_rebuild");

        final String ending;

        Purpose(String ending) {
            this.ending = ending;
        }
    }
}
