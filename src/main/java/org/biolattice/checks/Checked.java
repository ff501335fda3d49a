package org.biolattice.checks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A step's value, and the checks that were found in making it. */
public record Checked<T>(T value, List<Check> checks) {
    /** A step that is made of others, and gathers their checks in a list of its own. */
    public interface Step<T> {
        T run(List<Check> checks) throws IOException;
    }

    public Checked {
        checks = List.copyOf(checks);
    }

    public static <T> Checked<T> of(T value, Check... checks) {
        return new Checked<>(value, List.of(checks));
    }

    /** If the step halts, its checks travel with the {@link Halt}. */
    public static <T> Checked<T> gather(Step<T> step) throws IOException {
        List<Check> checks = new ArrayList<>();
        try {
            return new Checked<>(step.run(checks), checks);
        } catch (Halt halt) {
            halt.precededBy(checks);
            throw halt;
        }
    }

    /** The value, for a caller that gathers the checks with its own. */
    public T addingTo(List<Check> gathered) {
        gathered.addAll(checks);
        return value;
    }
}
