package org.biolattice.dicom;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import org.biolattice.files.Archives;
import org.biolattice.files.ScratchFolder;
import org.biolattice.files.TextFiles;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/** The DICOM objects in a folder at any depth, a zip, a tar or a file. Close it when their pixels are no longer needed. */
public final class FileScan implements Closeable {
    private static final int BATCH = 128;

    /** A file that begins as DICOM but cannot be parsed, or cannot be read at all. */
    public record Unreadable(Path path, String cause) {}

    /** Told now and then how many files are done. */
    public interface Progress {
        Progress NONE = (done, total) -> {};

        void update(int done, int total);
    }

    private final List<DicomFile> files = new ArrayList<>();
    private final List<Unreadable> unreadable = new ArrayList<>();
    private final List<FileSystem> zips = new ArrayList<>();

    private @Nullable ScratchFolder unpacked;

    private FileScan() {}

    /** Files that are not DICOM, and DICOMDIRs, are passed over. */
    public static FileScan of(Path root, Progress progress) throws IOException {
        if (!Files.exists(root)) {
            throw new NoSuchFileException(root.toString());
        }
        var scan = new FileScan();
        return read(scan, scan.walk(root), root, progress);
    }

    /** Just these files, each of which may be a zip. */
    public static FileScan of(List<Path> files) throws IOException {
        return read(new FileScan(), files, null, Progress.NONE);
    }

    /** These files, each of which should be a DICOM object, so that any other counts as unreadable. */
    public static FileScan ofObjects(List<Path> files) throws IOException {
        FileScan scan = of(files);
        Set<Path> seen = Stream.concat(
                        scan.files.stream().map(DicomFile::path),
                        scan.unreadable.stream().map(Unreadable::path))
                .collect(Collectors.toSet());
        files.stream()
                .filter(file -> !seen.contains(file))
                .forEach(file -> scan.unreadable.add(new Unreadable(file, "not a DICOM file")));
        return scan;
    }

    private static FileScan read(FileScan scan, List<Path> files, @Nullable Path root, Progress progress)
            throws IOException {
        try {
            List<Path> entries = new ArrayList<>();
            for (Path zip : scan.readAll(files, progress)) {
                try {
                    entries.addAll(scan.entries(zip));
                } catch (IOException e) {
                    if (zip.equals(root)) {
                        throw e;
                    }
                    scan.unreadable.add(new Unreadable(zip, Causes.describe(e)));
                }
            }
            scan.readAll(entries, progress).stream()
                    .filter(inner ->
                            inner.toString().toLowerCase(Locale.ROOT).matches(".*\\.(zip|gz)") || Archives.isTar(inner))
                    .forEach(inner ->
                            scan.unreadable.add(new Unreadable(inner, "an archive inside an archive is not opened")));
            return scan;
        } catch (IOException | RuntimeException e) {
            scan.close();
            throw e;
        }
    }

    /** In path order, with those in zips last. */
    public List<DicomFile> files() {
        return Collections.unmodifiableList(files);
    }

    public List<Unreadable> unreadable() {
        return Collections.unmodifiableList(unreadable);
    }

    /** The files that share a value of the attribute, such as a study's UID. */
    public static List<List<DicomFile>> groupBy(List<DicomFile> files, int tag) {
        return List.copyOf(files.stream()
                .collect(Collectors.groupingBy(file -> file.header().text(tag), TreeMap::new, Collectors.toList()))
                .values());
    }

    @Override
    public void close() throws IOException {
        for (FileSystem zip : zips) {
            zip.close();
        }
        if (unpacked != null) {
            unpacked.close();
        }
    }

    /** Opens each file once, on all cores, and returns those that are archives. */
    private List<Path> readAll(List<Path> paths, Progress progress) {
        List<Path> zipFiles = new ArrayList<>();
        for (int first = 0; first < paths.size(); first += BATCH) {
            int end = Math.min(paths.size(), first + BATCH);
            for (Found found : paths.subList(first, end).parallelStream()
                    .map(FileScan::examine)
                    .toList()) {
                Optional.ofNullable(found.file()).ifPresent(files::add);
                Optional.ofNullable(found.fault()).ifPresent(unreadable::add);
                Optional.ofNullable(found.zip()).ifPresent(zipFiles::add);
            }
            progress.update(end, paths.size());
        }
        return zipFiles;
    }

    private List<Path> walk(Path root) throws IOException {
        List<Path> paths = new ArrayList<>();
        Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (attributes.isRegularFile()) {
                    paths.add(file);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) {
                if (!(failure instanceof FileSystemLoopException)) {
                    unreadable.add(new Unreadable(file, Causes.describe(failure)));
                }
                return FileVisitResult.CONTINUE;
            }
        });
        Collections.sort(paths);
        return paths;
    }

    private List<Path> entries(Path zipFile) throws IOException {
        if (Archives.isTar(zipFile) || isGzip(zipFile)) {
            if (unpacked == null) {
                unpacked = new ScratchFolder("biolattice");
            }
            return walk(Archives.unpack(zipFile, unpacked.path()));
        }
        FileSystem zip = Zips.open(zipFile);
        zips.add(zip);
        List<Path> entries = walk(zip.getPath("/"));
        Zips.requireWithinLimits(zipFile, entries);
        Zips.requireDistinctNames(zipFile);
        return entries;
    }

    private static boolean isGzip(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return TextFiles.startsWith(in.readNBytes(2), 0x1F, 0x8B);
        }
    }

    /** What one file turned out to be; none of these if it is of no interest. */
    private record Found(
            @Nullable DicomFile file,
            @Nullable Unreadable fault,
            @Nullable Path zip) {}

    private static Found examine(Path path) {
        try (InputStream bytes = Files.newInputStream(path)) {
            if (path.getFileSystem().equals(FileSystems.getDefault())) {
                return examine(path, bytes);
            }
            var checked = new CheckedInputStream(bytes, new CRC32()) {
                @Override
                public void close() {
                    // The parser closes what it has read, and the rest is still to be checked.
                }
            };
            Found found = examine(path, checked);
            if (found.file() != null) {
                Zips.requireIntact(path, checked);
            }
            return found;
        } catch (IOException e) {
            return new Found(null, new Unreadable(path, Causes.describe(e)), null);
        }
    }

    private static Found examine(Path path, InputStream bytes) throws IOException {
        try (var in = new ByteInput(bytes)) {
            if ((in.peek(0) == 'P' && in.peek(1) == 'K' && in.peek(2) == 3 && in.peek(3) == 4)
                    || Archives.isTar(path)) {
                return new Found(null, null, path);
            }
            if (in.peek(0) == 0x1F && in.peek(1) == 0x8B && !DicomFile.looksLikeDicom(in)) {
                return new Found(null, null, holdsDicom(in) ? path : null);
            }
            DicomFile file = DicomFile.looksLikeDicom(in) ? DicomFile.read(path, in) : null;
            return new Found(
                    file == null || file.header().contains(Tag.DIRECTORY_RECORD_SEQUENCE) ? null : LeanHeader.of(file),
                    null,
                    null);
        }
    }

    private static boolean holdsDicom(InputStream gzip) {
        try (var within = new ByteInput(new GZIPInputStream(gzip))) {
            return DicomFile.looksLikeDicom(within);
        } catch (IOException notGzipAfterAll) {
            return false;
        }
    }
}
