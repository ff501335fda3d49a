package org.biolattice.checks;

import java.util.List;
import org.biolattice.text.Causes;

/** Input that would be misread if the work went on. */
public final class Refusal extends Halt {

    private final CheckKind kind;

    public Refusal(CheckKind kind, String message) {
        super(message);
        this.kind = kind;
        precededBy(List.of(check()));
    }

    public Refusal(Check check) {
        this(check.kind(), check.message());
    }

    public CheckKind kind() {
        return kind;
    }

    public Check check() {
        return Check.error(kind, Causes.describe(this));
    }
}
