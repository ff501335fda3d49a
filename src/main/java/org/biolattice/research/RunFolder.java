package org.biolattice.research;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.jspecify.annotations.Nullable;

/** A run's record and output. All is in files, so any process of the node can show a run or cancel it. */
public record RunFolder(Path path) {
    private static final Duration SILENCE = Duration.ofSeconds(15);
    private static final int LONGEST_TEXT = 1 << 16;

    /** A run whose node has stopped watching it was interrupted. */
    public Run run() throws IOException {
        Run run = JsonFiles.read(recordFile(), Run.class, "a run");
        long silentMillis = System.currentTimeMillis() - recordFile().toFile().lastModified();
        return run.running() && silentMillis > SILENCE.toMillis()
                ? run.ended("interrupted", "the node stopped; start the run again to resume it")
                : run;
    }

    public @Nullable Progress progress() throws IOException {
        return Files.exists(progressFile()) ? JsonFiles.read(progressFile(), Progress.class, "progress") : null;
    }

    public String output() throws IOException {
        return tail("output");
    }

    public String log() throws IOException {
        return tail("log");
    }

    public void cancel() throws IOException {
        Files.writeString(path.resolve("cancel"), "");
    }

    /** Copies of what the run's page shows, since a later run may write to the same output folder. */
    Path copies() {
        return path.resolve("files");
    }

    void copyFrom(Path out, Task task) throws IOException {
        List<Path> shown = new ArrayList<>(Folders.list(out).stream()
                .filter(file -> task.shows(Folders.nameOf(file)))
                .toList());
        if (task == Task.VALIDATE) {
            Folders.list(out.resolve("cases")).stream()
                    .filter(file -> Folders.nameOf(file).endsWith(".jpg"))
                    .forEach(shown::add);
        }
        for (Path file : shown) {
            Path copy = copies().resolve(out.relativize(file));
            Files.createDirectories(requireNonNull(copy.getParent()));
            if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
                Files.copy(file, copy);
            }
            showLife();
        }
    }

    boolean isCancelled() {
        return Files.exists(path.resolve("cancel"));
    }

    boolean exists() {
        return Files.exists(recordFile());
    }

    void save(Run run) throws IOException {
        JsonFiles.write(recordFile(), run);
    }

    /** Adds a line to its output or its log. */
    void write(String name, String line) throws IOException {
        Files.writeString(path.resolve(name), line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    void showLife() throws IOException {
        Files.setLastModifiedTime(recordFile(), FileTime.fromMillis(System.currentTimeMillis()));
    }

    Path progressFile() {
        return path.resolve("progress.json");
    }

    private Path recordFile() {
        return path.resolve("run.json");
    }

    private String tail(String name) throws IOException {
        try (InputStream in = Files.newInputStream(path.resolve(name))) {
            in.skipNBytes(Math.max(0, Files.size(path.resolve(name)) - LONGEST_TEXT));
            return new String(in.readAllBytes(), UTF_8);
        } catch (NoSuchFileException e) {
            return "";
        }
    }
}
