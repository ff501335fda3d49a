package org.biolattice.workflow.analysing;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.workflow.monitoring.NodeMetrics;

/**
 * The drafts that were made during a quiet period. They lie among the archive's scratch files, so any worker can publish
 * one. A draft's folder without its note marks an attempt that is not to be made again.
 */
@Singleton
record Drafts(FileStore store, NodeMetrics metrics) {

    record Note(Draft draft, long tookMillis) {}

    private static final String NOTE_FILE = "draft.json";

    Path folderOf(String jobId) {
        return store.scratchFile(
                jobId.substring(jobId.indexOf(' ') + 1) + "_" + jobId.substring(0, jobId.indexOf(' ')));
    }

    /** For a draft that is published as soon as it is made. */
    Path newFolder() {
        return store.scratchFile();
    }

    boolean isBegun(String jobId) {
        return Files.exists(folderOf(jobId));
    }

    /** False if it was begun before. */
    boolean begin(String jobId) throws IOException {
        try {
            Files.createDirectory(folderOf(jobId));
            return true;
        } catch (FileAlreadyExistsException tried) {
            return false;
        }
    }

    /** The files are synced first, so that a note never vouches for what a power cut has emptied. */
    void keep(String jobId, Note note) throws IOException {
        Path folder = folderOf(jobId);
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.toList()) {
                Durable.sync(path);
            }
        }
        JsonFiles.write(folder.resolve(NOTE_FILE), note);
    }

    /** At most once, since publishing moves the draft's files away. */
    Optional<Note> take(String jobId) throws IOException {
        Path file = folderOf(jobId).resolve(NOTE_FILE);
        try {
            Note note = JsonFiles.read(file, Note.class, "a draft");
            return Files.deleteIfExists(file) ? Optional.of(note) : Optional.empty();
        } catch (IOException missingOrDamaged) {
            return Optional.empty();
        }
    }

    void discard(String jobId) throws IOException {
        if (isBegun(jobId)) {
            metrics.workedAhead(false);
            Folders.delete(folderOf(jobId));
        }
    }
}
