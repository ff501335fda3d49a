package org.biolattice.volume;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Runs pieces of work that do not depend on each other, on all cores. */
public final class Together {
    public interface Task<T> {
        T run() throws IOException;
    }

    private Together() {}

    /** The results in the tasks' order. Of several failures, any one is thrown. */
    public static <T> List<T> all(List<? extends Task<T>> tasks) throws IOException {
        try {
            return tasks.parallelStream()
                    .map(task -> {
                        try {
                            return task.run();
                        } catch (IOException e) {
                            throw new UncheckedIOException(e);
                        }
                    })
                    .toList();
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
