package org.biolattice.archive;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Limits;
import org.biolattice.dicom.net.Association;
import org.jspecify.annotations.Nullable;

/** A parsed object that is discarded on close, unless it was kept. */
public final class Spooled implements Closeable {
    private final FileStore store;
    private final DicomFile file;
    private final @Nullable Inbox inbox;
    private boolean kept;

    private Spooled(FileStore store, DicomFile file, @Nullable Inbox inbox) {
        this.store = store;
        this.file = file;
        this.inbox = inbox;
    }

    /** Receives an object into a file of its own, and parses it. It is not yet in the archive. */
    public static Spooled receive(FileStore store, Association.Body file, @Nullable Inbox inbox) throws IOException {
        Path path = inbox == null ? store.scratchFile() : inbox.next();
        try {
            try (OutputStream out = new BufferedOutputStream(
                    limited(Files.newOutputStream(path, StandardOpenOption.CREATE)), 1 << 18)) {
                file.writeTo(out);
            }
            return new Spooled(store, DicomFile.open(path), inbox);
        } catch (IOException | RuntimeException e) {
            Files.deleteIfExists(path);
            throw e;
        }
    }

    public DicomFile file() {
        return file;
    }

    /**
     * Once this returns, the instance survives a power cut.
     *
     * @param syncedFolders series folders that the caller has already had synced; added to
     */
    public DicomFile keep(Set<Path> syncedFolders) throws IOException {
        Path target = store.path(FileStore.keyOf(file.header()));
        if (!syncedFolders.contains(Durable.parent(target))) {
            store.createSeriesFolder(Durable.parent(target));
            syncedFolders.add(Durable.parent(target));
        }
        if (inbox == null || !inbox.link(file.path(), target)) {
            Durable.moveIntoPlace(file.path(), target);
        }
        kept = true;
        return new DicomFile(target, file.syntax(), file.header(), file.dataSetOffset());
    }

    @Override
    public void close() throws IOException {
        if (!kept) {
            Files.deleteIfExists(file.path());
        }
    }

    private static OutputStream limited(OutputStream file) {
        return new FilterOutputStream(file) {
            private long written;

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                written += length;
                if (written > Limits.OBJECT_BYTES) {
                    throw new DicomException(
                            "the object is larger than the limit of " + (Limits.OBJECT_BYTES >> 30) + " GiB");
                }
                out.write(bytes, offset, length);
            }
        };
    }
}
