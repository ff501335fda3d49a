package org.biolattice.files;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.UUID;

/** A file or folder that is written beside its target and appears only when whole, so a failure leaves nothing. */
public final class PendingOutput implements Closeable {
    private final Path target;
    private final Path path;

    public PendingOutput(Path target) throws IOException {
        this.target = target.toAbsolutePath().normalize();
        Path parent = Objects.requireNonNullElse(this.target.getParent(), this.target);
        this.path = (Files.isDirectory(parent) ? parent : Files.createDirectories(parent))
                .resolve(".biolattice-" + UUID.randomUUID());
    }

    public static boolean isFreeForFolder(Path target) throws IOException {
        return !Files.exists(target)
                || (Files.isDirectory(target) && Folders.list(target).isEmpty());
    }

    /** Where to write. Nothing is there yet. */
    public Path path() {
        return path;
    }

    public void commit() throws IOException {
        if (Files.isDirectory(path) && Files.isDirectory(target)) {
            // The folder may be somebody's working folder or a mount point, so it is filled and not replaced.
            for (Path file : Folders.list(path)) {
                Files.move(file, target.resolve(path.relativize(file)));
            }
        } else {
            Files.move(path, target, StandardCopyOption.ATOMIC_MOVE);
        }
    }

    @Override
    public void close() throws IOException {
        Folders.delete(path);
    }
}
