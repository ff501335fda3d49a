package org.biolattice.deidentification;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.files.Folders;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.report.tables.CsvWriter;
import org.biolattice.text.Causes;

/** De-identifies all under some paths, a few files at a time, so that memory does not grow with their number. */
public final class FolderCopy {

    private static final int BATCH = 64;

    /** What was left out has a row in the list; what is damaged is among that. */
    public record Tally(int copied, int leftOut, int damaged) {}

    private final Deidentifier deidentifier;
    private final CsvWriter list;
    private final FileScan.Progress progress;
    private final int total;
    private final List<Path> batch = new ArrayList<>();
    private int done;
    private int copied;
    private int leftOut;
    private int damaged;

    private FolderCopy(Deidentifier deidentifier, CsvWriter list, FileScan.Progress progress, int total) {
        this.deidentifier = deidentifier;
        this.list = list;
        this.progress = progress;
        this.total = total;
    }

    /** It lies beside the key, since files are often named for their patients. */
    public static Path listOfLeftOut(Path keyFile) {
        return keyFile.resolveSibling(Folders.nameOf(keyFile).replaceFirst("(?i)\\.csv$", "") + "-left-out.csv");
    }

    public static Tally of(List<Path> sources, Path out, Path keyFile, FileScan.Progress progress) throws IOException {
        if (isWithin(keyFile, out)) {
            throw new IOException("the key undoes the pseudonyms, so it must lie outside " + out);
        }
        var files = new AtomicInteger();
        for (Path source : sources) {
            if (!Files.exists(source)) {
                throw new NoSuchFileException(source.toString());
            }
            if (isWithin(out, source) || isWithin(source, out) || isWithin(keyFile, source)) {
                throw new IOException(
                        "the copies and the key must lie apart from " + source + ", which is never changed");
            }
            walk(source, file -> files.incrementAndGet());
        }
        var deidentifier = new Deidentifier(Key.open(keyFile), out);
        try (OutputStream listed = Files.newOutputStream(listOfLeftOut(keyFile))) {
            var copy = new FolderCopy(
                    deidentifier, new CsvWriter(listed, List.of("file", "reason")), progress, files.get());
            for (Path source : sources) {
                walk(source, copy::take);
            }
            copy.flush();
            return new Tally(copy.copied, copy.leftOut, copy.damaged);
        }
    }

    private void take(Path file) throws IOException {
        batch.add(file);
        if (batch.size() == BATCH) {
            flush();
        }
    }

    private void flush() throws IOException {
        try (FileScan scan = FileScan.of(batch)) {
            Set<Path> other = new LinkedHashSet<>(batch);
            for (FileScan.Unreadable file : scan.unreadable()) {
                other.remove(file.path());
                leaveOut(file.path(), file.cause());
                damaged++;
            }
            List<Optional<FileScan.Unreadable>> faults = ParallelTasks.map(scan.files(), this::copy);
            for (int i = 0; i < faults.size(); i++) {
                DicomFile file = scan.files().get(i);
                other.remove(file.path());
                if (faults.get(i).isPresent()) {
                    leaveOut(file.path(), faults.get(i).orElseThrow().cause());
                    damaged += Deidentifier.objectionTo(file.header()).isEmpty() ? 1 : 0;
                } else {
                    copied++;
                }
            }
            for (Path file : other) {
                if (!Folders.nameOf(file).matches("(?i).*\\.(zip|tar|t?gz|bz2|xz)")) {
                    leaveOut(file, "it is no DICOM instance");
                }
            }
        }
        list.flush();
        done += batch.size();
        progress.update(done, Math.max(Math.max(1, done), total));
        batch.clear();
    }

    /** A fault of the object leaves it out, whereas one of the disk ends the run. */
    private Optional<FileScan.Unreadable> copy(DicomFile file) throws IOException {
        Optional<String> cause = Deidentifier.objectionTo(file.header());
        try {
            if (cause.isEmpty()) {
                deidentifier.copy(file.path());
            }
        } catch (DicomException e) {
            cause = Optional.of(Causes.describe(e));
        }
        return cause.map(words -> new FileScan.Unreadable(file.path(), words));
    }

    private void leaveOut(Path file, String reason) throws IOException {
        list.row(List.of(file.toString(), reason));
        leftOut++;
    }

    private interface Visitor {
        void take(Path file) throws IOException;
    }

    private static void walk(Path root, Visitor visitor) throws IOException {
        Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                if (attributes.isRegularFile()) {
                    visitor.take(file);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
                if (!(failure instanceof FileSystemLoopException)) {
                    visitor.take(file);
                }
                return FileVisitResult.CONTINUE;
            }
        });
    }

    private static boolean isWithin(Path path, Path folder) throws IOException {
        return real(path).startsWith(real(folder));
    }

    /** Through links, even if its last parts are yet to be made. */
    private static Path real(Path path) throws IOException {
        Path whole = path.toAbsolutePath();
        Path parent = whole.getParent();
        return Files.exists(whole) || parent == null
                ? whole.toRealPath()
                : real(parent).resolve(whole.getFileName()).normalize();
    }
}
