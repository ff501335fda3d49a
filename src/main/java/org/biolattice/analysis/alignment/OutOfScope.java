package org.biolattice.analysis.alignment;

import java.io.IOException;

/** A study that is not a dynamic breast MRI, and so is skipped and not refused. */
public final class OutOfScope extends IOException {
    private static final long serialVersionUID = 1;

    public OutOfScope(String reason) {
        super(reason);
    }
}
