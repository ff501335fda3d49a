package org.biolattice.checks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Ends a step that has no value to return, and carries the checks that it would have returned. */
public class Halt extends IOException {

    private final transient List<Check> checks = new ArrayList<>();

    public Halt(String reason) {
        super(reason);
    }

    /** In the order in which they were found. */
    public List<Check> checks() {
        return List.copyOf(checks);
    }

    /** Of any failure; only a halt has some. */
    public static List<Check> checksOf(Throwable failure) {
        return failure instanceof Halt halt ? halt.checks() : List.of();
    }

    final void precededBy(List<Check> earlier) {
        checks.addAll(0, earlier);
    }
}
