package org.biolattice.archive;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.biolattice.dicom.DicomFile;
import org.biolattice.files.Folders;

/**
 * Lets one sender's instances be acknowledged after one sync each, where a new file needs two. Its files are made ahead, and
 * their names synced in batches. An instance is written into one, sealed, synced and linked into the archive. Its name here goes only
 * after the archive's folders have been synced, so a power cut leaves at least one of the two. It is for a process that has the data folder to itself, and for files whose preamble is ours. */
public final class Inbox implements Closeable {

    /** An inbox costs some syncs of its own, which a sender of a few instances would not win back. */
    private static final int PLAIN_AT_FIRST = 4;

    private static final int BATCH = 64;

    private final FileStore store;
    private final Path inboxes;
    private final Path folder;
    private final Deque<Path> ready = new ArrayDeque<>();
    private final List<Path> linked = new ArrayList<>();
    private final Set<Path> unsyncedFolders = new HashSet<>();

    private int asked;

    Inbox(FileStore store, Path inboxes) {
        this.store = store;
        this.inboxes = inboxes;
        folder = inboxes.resolve(UUID.randomUUID().toString());
    }

    /** An empty file for the next instance. */
    Path next() throws IOException {
        if (++asked <= PLAIN_AT_FIRST) {
            return store.scratchFile();
        }
        if (ready.isEmpty()) {
            Durable.createDirectories(folder, inboxes);
            List<Path> batch = new ArrayList<>();
            while (batch.size() < BATCH) {
                batch.add(Files.createFile(folder.resolve(asked + "-" + batch.size())));
            }
            Durable.sync(folder);
            ready.addAll(batch);
        }
        return ready.remove();
    }

    /** False if it has to go the plain way: the file is not of this inbox, the target exists, or the disk has no links. */
    synchronized boolean link(Path file, Path target) throws IOException {
        if (!file.startsWith(folder) || Files.exists(target)) {
            return false;
        }
        Seal.affix(file);
        try {
            Files.createLink(target, file);
        } catch (FileSystemException | UnsupportedOperationException e) {
            return false;
        }
        linked.add(file);
        unsyncedFolders.add(Durable.parent(target));
        return true;
    }

    /** Call it before a study's claim is released, so that no file here can bring a deleted study back. */
    public synchronized void settle() throws IOException {
        if (linked.isEmpty()) {
            return;
        }
        // One whose claim was taken over after a failure here may have been deleted since.
        for (Path series : unsyncedFolders.stream().filter(Files::exists).toList()) {
            Durable.sync(series);
        }
        unsyncedFolders.clear();
        for (Path file : linked) {
            Files.deleteIfExists(file);
        }
        Durable.sync(folder);
        linked.clear();
    }

    /** If this fails, what is left is for {@link #recover}. */
    @Override
    public void close() throws IOException {
        settle();
        Folders.delete(folder);
    }

    /** Finishes the work of every inbox. A study without a claim was settled, and may have been deleted since. */
    static void recover(FileStore store, Path inboxes) throws IOException {
        Set<String> claimed = store.claims().studyKeys();
        for (Path folder : Folders.list(inboxes)) {
            Map<String, Path> lost = new HashMap<>();
            Set<Path> unsynced = new HashSet<>();
            for (Path file : Folders.list(folder)) {
                if (Seal.isIntact(file)) {
                    DicomFile whole = DicomFile.open(file);
                    String key = FileStore.keyOf(whole.header());
                    if (store.path(key).toFile().length() > 0) {
                        unsynced.add(Durable.parent(store.path(key)));
                    } else if (claimed.contains(FileStore.nameOf(whole.studyInstanceUid()))) {
                        lost.put(key, file);
                    }
                }
            }
            store.keepAll(lost);
            for (Path series : unsynced) {
                Durable.sync(series);
            }
            Folders.delete(folder);
            Durable.sync(inboxes);
        }
    }
}
