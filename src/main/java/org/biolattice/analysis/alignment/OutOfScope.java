package org.biolattice.analysis.alignment;

import org.biolattice.checks.Halt;

/** A study that is not a dynamic breast MRI, and so is skipped and not refused. */
public final class OutOfScope extends Halt {

    public OutOfScope(String reason) {
        super(reason);
    }
}
