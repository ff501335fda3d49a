package org.biolattice.archive;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.biolattice.files.Platform;

/** File operations whose effect survives a power cut once they return. */
public final class Durable {
    private Durable() {}

    /** Forces a file's content, or a folder's list of entries, to the disk. */
    public static void sync(Path path) throws IOException {
        // Windows cannot open a folder, and leaves its entries to NTFS's journal. It syncs only a file that is open for
        // writing.
        if (Platform.IS_WINDOWS && Files.isDirectory(path)) {
            return;
        }
        try (FileChannel channel =
                FileChannel.open(path, Platform.IS_WINDOWS ? StandardOpenOption.WRITE : StandardOpenOption.READ)) {
            channel.force(true);
        }
    }

    /** Also syncs folders that exist, since another thread may have made them a moment ago. */
    public static void createDirectories(Path folder, Path existingAncestor) throws IOException {
        Files.createDirectories(folder);
        for (Path made = folder; !made.equals(existingAncestor); made = parent(made)) {
            sync(parent(made));
        }
    }

    /** Readers see the old file or the whole new one, never a part. */
    static void moveIntoPlace(Path source, Path target) throws IOException {
        sync(source);
        Files.move(source, target, StandardCopyOption.ATOMIC_MOVE);
        sync(parent(target));
    }

    static Path parent(Path path) {
        return requireNonNull(path.getParent());
    }
}
