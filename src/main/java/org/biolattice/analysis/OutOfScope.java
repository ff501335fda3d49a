package org.biolattice.analysis;

import java.io.IOException;

/** A study that is not a dynamic breast MRI, and so is skipped and not refused. */
final class OutOfScope extends IOException {
    private static final long serialVersionUID = 1;

    OutOfScope(String reason) {
        super(reason);
    }
}
