package org.biolattice.startup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.biolattice.files.WholeFile;

/**
 * Processes on PostgreSQL share a data folder with each other, but never with one on H2, nor with one that knows an
 * earlier format: that one must not run while the database is migrated.
 */
public final class DataFolderLock implements Closeable {
    private static final int FORMAT = 2;

    /** Longer than a process takes to stop, so that a new pod outwaits the old ones. */
    private static final Duration UPGRADE_PATIENCE = Duration.ofMinutes(2);

    private static final Duration SIBLING_PATIENCE = Duration.ofSeconds(2);

    private final Path dataDir;
    private final FileChannel channel;

    private DataFolderLock(Path dataDir) throws IOException {
        this.dataDir = dataDir;
        channel = FileChannel.open(
                Files.createDirectories(dataDir).resolve("lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.READ,
                StandardOpenOption.WRITE);
    }

    static DataFolderLock take(Path dataDir, boolean shared) throws IOException {
        var lock = new DataFolderLock(dataDir);
        try {
            lock.acquire(shared);
            return lock;
        } catch (IOException e) {
            lock.close();
            throw e;
        }
    }

    /** Throws if the folder could be neither made nor written. It changes nothing. */
    public static void requireUsable(Path dataDir) throws IOException {
        Path existing = dataDir.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.isDirectory(existing)
                || !Files.isWritable(existing)
                || Set.of("proc", "sysfs").contains(Files.getFileStore(existing).type())) {
            throw new IOException("data-dir " + dataDir + " cannot be used: " + existing
                    + (Files.isDirectory(existing) ? " cannot be written" : " is a file"));
        }
    }

    /** Whether a node is running there. */
    public static boolean isTaken(Path dataDir) throws IOException {
        try (var lock = new DataFolderLock(dataDir)) {
            return lock.channel.tryLock() == null;
        }
    }

    private void acquire(boolean shared) throws IOException {
        long start = System.nanoTime();
        while (format() < FORMAT) {
            try (FileLock alone = channel.tryLock()) {
                if (alone != null) {
                    WholeFile.write(dataDir.resolve("format"), out -> out.write((FORMAT + "\n").getBytes(UTF_8)));
                } else {
                    pause(
                            start,
                            shared ? UPGRADE_PATIENCE : Duration.ZERO,
                            "; stop every process of the earlier version first");
                }
            }
        }
        if (format() > FORMAT) {
            throw new IOException(dataDir + " was written by a later version of Bio-Lattice");
        }
        start = System.nanoTime();
        while (channel.tryLock(0, Long.MAX_VALUE, shared) == null) {
            pause(start, SIBLING_PATIENCE, "");
        }
    }

    private void pause(long startNanos, Duration patience, String advice) throws IOException {
        if (System.nanoTime() - startNanos >= patience.toNanos()) {
            throw new IOException("another node is using " + dataDir + advice);
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
    }

    /** Version 1 left no such file. */
    private int format() throws IOException {
        Path file = dataDir.resolve("format");
        String text = Files.exists(file) ? Files.readString(file).strip() : "";
        return text.matches("\\d{1,6}") ? Integer.parseInt(text) : 1;
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
