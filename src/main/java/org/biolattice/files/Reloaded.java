package org.biolattice.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A value that is read from files, and read again when they change. Files that do not read leave the value as it was. */
public final class Reloaded<T> implements Supplier<T> {
    private static final System.Logger LOG = System.getLogger(Reloaded.class.getName());
    private static final long LOOK_NANOS = TimeUnit.SECONDS.toNanos(1);

    public interface Reader<T> {
        T read() throws IOException;
    }

    private final List<Path> files;
    private final Reader<T> reader;
    private T value;
    private List<Integer> contents;
    private long lookedNanos = System.nanoTime();

    /** Throws if they cannot be read now. */
    public Reloaded(List<Path> files, Reader<T> reader) throws IOException {
        this.files = List.copyOf(files);
        this.reader = reader;
        contents = contentsOf(files);
        value = reader.read();
    }

    @Override
    public synchronized T get() {
        if (System.nanoTime() - lookedNanos > LOOK_NANOS) {
            lookedNanos = System.nanoTime();
            List<Integer> now = contentsOf(files);
            if (!now.equals(contents)) {
                contents = now;
                reload();
            }
        }
        return value;
    }

    private void reload() {
        try {
            value = reader.read();
            LOG.log(System.Logger.Level.INFO, "Read again: " + files);
        } catch (IOException | IllegalArgumentException e) {
            LOG.log(System.Logger.Level.WARNING, "What was read before stays in use: " + e.getMessage());
        }
    }

    /** They are small, and a mounted secret changes without a new time. */
    private static List<Integer> contentsOf(List<Path> files) {
        List<Integer> hashes = new ArrayList<>();
        for (Path file : files) {
            try {
                hashes.add(Arrays.hashCode(Files.readAllBytes(file)));
            } catch (IOException e) {
                hashes.add(0);
            }
        }
        return hashes;
    }
}
