package org.biolattice.checks;

import java.io.IOException;
import org.biolattice.text.Causes;

/** Input that would be misread if the work went on. */
public final class Refusal extends IOException {
    private static final long serialVersionUID = 1;

    private final String checkName;

    public Refusal(String checkName, String message) {
        super(message);
        this.checkName = checkName;
    }

    public Refusal(Check check) {
        this(check.name(), check.message());
    }

    public Check check() {
        return Check.error(checkName, Causes.describe(this));
    }
}
