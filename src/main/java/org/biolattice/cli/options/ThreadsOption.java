package org.biolattice.cli.options;

import picocli.CommandLine.Option;

/** How many patients of a cohort are worked on at once. */
public final class ThreadsOption {
    /** What one patient may need while the whole run is aligned. */
    private static final long HEAP_PER_THREAD = 600L << 20;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Patients at once (default: one for each core, as memory allows).")
    private int threads = (int) Math.max(
            1,
            Math.min(
                    Runtime.getRuntime().availableProcessors(),
                    Runtime.getRuntime().maxMemory() / HEAP_PER_THREAD));

    public int count() {
        if (threads < 1) {
            throw new IllegalArgumentException("--threads must be at least 1");
        }
        return threads;
    }
}
