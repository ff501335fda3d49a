package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Path;

/** A table that cannot be understood. The message names the file and, where there is one, the row. */
public final class TableException extends IOException {

    TableException(Path file, String cause) {
        super(file + ": " + cause);
    }
}
