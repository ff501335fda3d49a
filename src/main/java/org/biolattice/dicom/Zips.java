package org.biolattice.dicom;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipException;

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
                            + " is a damaged zip, or one with an encrypted entry or an entry outside its folder",
                    e);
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
