package org.biolattice.parallel;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Runs pieces of work that do not depend on each other, on all cores. */
public final class ParallelTasks {
    public interface Task<T> {
        T run() throws IOException;
    }

    public interface Mapping<S, T> {
        T apply(S subject) throws IOException;
    }

    private ParallelTasks() {}

    /** The same work on each subject, as {@link #all} does it. */
    public static <S, T> List<T> map(List<S> subjects, Mapping<S, T> work) throws IOException {
        return all(subjects.stream()
                .<Task<T>>map(subject -> () -> work.apply(subject))
                .toList());
    }

    /** The results in the tasks' order, or the first one's failure. Either way, every task has ended. */
    public static <T> List<T> all(List<? extends Task<T>> tasks) throws IOException {
        List<T> results = new ArrayList<>();
        for (Task<T> outcome :
                tasks.parallelStream().map(ParallelTasks::finished).toList()) {
            results.add(outcome.run());
        }
        return results;
    }

    private static <T> Task<T> finished(Task<T> task) {
        try {
            T result = task.run();
            return () -> result;
        } catch (IOException | RuntimeException e) {
            return () -> {
                throw e;
            };
        }
    }
}
