package org.biolattice.cohort;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.biolattice.text.Causes;

/** Works on several patients at once. */
public final class PatientPool {
    /** Told of each result as it comes, on the caller's thread. */
    public interface Receiver<T> {
        void take(T result) throws IOException;
    }

    private PatientPool() {}

    /** The first task that throws ends them all. */
    public static <T> void run(List<Callable<T>> tasks, int threads, Receiver<T> receiver)
            throws IOException, InterruptedException {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            var results = new ExecutorCompletionService<T>(pool);
            List<Future<T>> submitted = tasks.stream().map(results::submit).toList();
            for (int i = 0; i < submitted.size(); i++) {
                receiver.take(results.take().get());
            }
        } catch (ExecutionException e) {
            throw new IOException(Causes.describe(Objects.requireNonNullElse(e.getCause(), e)), e);
        } finally {
            pool.shutdownNow();
        }
    }
}
