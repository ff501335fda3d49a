package org.biolattice.cli.terminal;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.training.Epoch;
import org.biolattice.research.Progress;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A long command's progress and time left: live on a terminal, now and then in a log, and in a file if asked. */
public final class ProgressReport implements AutoCloseable {
    private static final long LOG_NANOS = TimeUnit.SECONDS.toNanos(15);
    private static final long LIVE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final String CLEAR_LINE = "\r\u001B[K";

    /** The option that the long commands share. */
    public static final class Options {
        @Option(names = "--progress", paramLabel = "FILE", description = "Keep the progress in this file too, as JSON.")
        private @Nullable Path file;

        public ProgressReport open(PrintWriter err) {
            return new ProgressReport(err, file);
        }
    }

    private final PrintWriter err;
    private final @Nullable Path file;
    private final boolean terminal = ProgressLine.isTerminal();
    private long paceStartNanos = System.nanoTime();
    private int paceStartDone;
    private long loggedNanos = System.nanoTime();
    private long shownNanos = System.nanoTime() - LIVE_NANOS;
    private Progress latest = new Progress(0, 0, null, "", List.of());

    private ProgressReport(PrintWriter err, @Nullable Path file) {
        this.err = err;
        this.file = file;
    }

    /** Work that an earlier run did must not count toward the pace. */
    public void passOver(int count) {
        if (latest.done() <= paceStartDone) {
            paceStartNanos = System.nanoTime();
        }
        paceStartDone += count;
    }

    public void update(int done, int total, String text, List<Epoch> epochs) {
        long now = System.nanoTime();
        if (done < latest.done()) {
            // Another stage has begun, at a pace of its own.
            paceStartNanos = now;
            paceStartDone = done;
        }
        double seconds = (now - paceStartNanos) / 1e9;
        Long left = done > paceStartDone ? Math.round(seconds * (total - done) / (done - paceStartDone)) : null;
        latest = new Progress(done, total, left, text, epochs);
        if (now - shownNanos >= LIVE_NANOS) {
            shownNanos = now;
            save();
            if (terminal) {
                err.print(CLEAR_LINE + 100L * done / total + "%  " + latest.describe());
                err.flush();
            } else if (now - loggedNanos >= LOG_NANOS) {
                log(latest.describe());
            }
        }
    }

    /** An update whose line stays. */
    public void milestone(int done, int total, String text, List<Epoch> epochs) {
        loggedNanos = System.nanoTime();
        update(done, total, text, epochs);
        log(latest.describe());
    }

    public Progress latest() {
        return latest;
    }

    /** A line that stays. */
    public void log(String line) {
        loggedNanos = System.nanoTime();
        err.println((terminal ? CLEAR_LINE : "") + Causes.oneLine(line));
    }

    @Override
    public void close() {
        save();
        err.print(terminal ? CLEAR_LINE : "");
        err.flush();
    }

    private void save() {
        try {
            if (file != null) {
                JsonFiles.write(file, latest);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
