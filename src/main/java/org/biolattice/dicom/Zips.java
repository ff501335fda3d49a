package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** What a zip must be to be read in place. Entries are never extracted, so no name can escape a folder. */
final class Zips {
    private static final int MOST_ENTRIES = 1_000_000;
    private static final long INFLATED_BYTES = 1L << 30;
    private static final int MOST_INFLATION = 200;

    private Zips() {}

    static FileSystem open(Path zipFile) throws IOException {
        try {
            // Latin-1 accepts any bytes, and names do not matter here.
            return FileSystems.newFileSystem(zipFile, Map.of("encoding", "ISO-8859-1"));
        } catch (ZipException | ProviderNotFoundException | IllegalArgumentException e) {
            throw new DicomException(
                    zipFile.getFileName()
                            + " is a damaged zip, or has an entry that is encrypted, compressed otherwise than by deflate, or outside its folder",
                    e);
        }
    }

    /** Of entries with one name, a file system shows only one. */
    static void requireDistinctNames(Path zipFile) throws IOException {
        try (var zip = new ZipFile(zipFile.toFile(), ISO_8859_1)) {
            Set<String> names = new HashSet<>();
            if (zip.stream().anyMatch(entry -> !entry.isDirectory() && !names.add(entry.getName()))) {
                throw new DicomException(
                        zipFile.getFileName() + " holds several files of one name; zip them with their folders");
            }
        }
    }

    /** Reads the rest of an entry, since a zip's file system checks nothing. */
    static void requireIntact(Path entry, CheckedInputStream bytes) throws IOException {
        bytes.transferTo(OutputStream.nullOutputStream());
        if (!Long.valueOf(bytes.getChecksum().getValue()).equals(Files.getAttribute(entry, "zip:crc"))) {
            throw new DicomException("the file is damaged: its bytes do not have the checksum that the zip records");
        }
    }

    static void requireWithinLimits(Path zipFile, List<Path> entries) throws IOException {
        long inflated = 0;
        for (Path entry : entries) {
            inflated += Files.size(entry);
        }
        if (entries.size() > MOST_ENTRIES
                || inflated > Math.max(INFLATED_BYTES, MOST_INFLATION * Files.size(zipFile))) {
            throw new DicomException("%s is past the limits for a zip: %d entries, and %d-fold inflation beyond %d GiB"
                    .formatted(zipFile.getFileName(), MOST_ENTRIES, MOST_INFLATION, INFLATED_BYTES >> 30));
        }
    }
}
