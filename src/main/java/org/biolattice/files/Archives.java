package org.biolattice.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Collections;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipFile;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.biolattice.text.Causes;

/** Unpacks what cannot be read in place. No entry's name can lead out of the folder, and links are passed over. */
public final class Archives {
    private static final Pattern TAR = Pattern.compile("(?i)(.+)\\.(tar|tgz|tbz2|txz|tar\\.(gz|bz2|xz))");
    private static final int MAX_ENTRIES = 1_000_000;
    private static final long ALWAYS_ALLOWED_BYTES = 1L << 30;
    private static final int MAX_INFLATION = 200;

    private final Path archive;
    private long allowedBytes;

    private Archives(Path archive) throws IOException {
        this.archive = archive;
        allowedBytes = Math.max(ALWAYS_ALLOWED_BYTES, MAX_INFLATION * Files.size(archive));
    }

    public static boolean isTar(Path file) {
        return TAR.matcher(Folders.nameOf(file)).matches();
    }

    /** Whether the file is a zip with an entry of such a name. */
    public static boolean isZipOf(Path file, Pattern name) {
        try (var zip = new ZipFile(file.toFile(), ISO_8859_1)) {
            return zip.stream()
                    .anyMatch(entry -> name.matcher(entry.getName().replaceFirst(".*[/\\\\]", ""))
                            .matches());
        } catch (IOException notAZip) {
            return false;
        }
    }

    /** Of a tar, a zip or one gzipped file. Returns a new folder within the given one, which has the archive's name. */
    public static Path unpack(Path archive, Path parent) throws IOException {
        String name = Folders.nameOf(archive).replaceFirst("(?i)(?<=[^.])(\\.tar)?\\.\\w+$", "");
        Path folder =
                Files.createDirectory(Files.createTempDirectory(parent, "").resolve(name));
        var unpacker = new Archives(archive);
        try (var file = new BufferedInputStream(Files.newInputStream(archive))) {
            if (isTar(archive)) {
                boolean plain = Folders.nameOf(archive).toLowerCase(Locale.ROOT).endsWith(".tar");
                unpacker.unpackTar(
                        plain ? file : new CompressorStreamFactory(true).createCompressorInputStream(file), folder);
            } else if (isZipOf(archive, Pattern.compile(".*"))) {
                unpacker.unpackZip(folder);
            } else {
                unpacker.write(new GZIPInputStream(file), folder, name, Files.getLastModifiedTime(archive));
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new IOException(
                    archive.getFileName() + " cannot be unpacked: "
                            + (e instanceof EOFException ? "it is cut short" : Causes.describe(e)),
                    e);
        }
        return folder;
    }

    private void unpackTar(InputStream in, Path folder) throws IOException {
        try (var tar = new TarArchiveInputStream(in)) {
            int count = 0;
            for (var entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                if (++count > MAX_ENTRIES) {
                    throw new IOException("it has more than " + MAX_ENTRIES + " entries");
                }
                if (entry.isFile() && !entry.isLink() && !entry.isSymbolicLink()) {
                    write(tar, folder, entry.getName(), entry.getLastModifiedTime());
                }
            }
            // Only the end of a compressed stream holds its checksum.
            in.readNBytes(1 << 20);
        }
    }

    private void unpackZip(Path folder) throws IOException {
        try (var zip = org.apache.commons.compress.archivers.zip.ZipFile.builder()
                .setPath(archive)
                .get()) {
            for (var entry : Collections.list(zip.getEntries())) {
                if (!entry.isDirectory()) {
                    try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                        write(in, folder, entry.getName(), entry.getLastModifiedTime());
                        if (in.getChecksum().getValue() != entry.getCrc()) {
                            throw new IOException("an entry is damaged");
                        }
                    }
                }
            }
        }
    }

    private void write(InputStream in, Path folder, String name, FileTime time) throws IOException {
        Path file =
                folder.resolve(name.replace('\\', '/').replaceFirst("^/+", "")).normalize();
        if (!file.startsWith(folder) || file.equals(folder)) {
            throw new IOException("an entry lies outside its folder");
        }
        Files.createDirectories(requireNonNull(file.getParent()));
        try (OutputStream out = Files.newOutputStream(file)) {
            for (byte[] block = in.readNBytes(1 << 20); block.length > 0; block = in.readNBytes(1 << 20)) {
                allowedBytes -= block.length;
                if (allowedBytes < 0) {
                    throw new IOException("it inflates more than " + MAX_INFLATION + "-fold");
                }
                out.write(block);
            }
        }
        Files.setLastModifiedTime(file, time);
    }
}
