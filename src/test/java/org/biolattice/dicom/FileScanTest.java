package org.biolattice.dicom;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileScanTest {
    @TempDir
    Path folder;

    @Test
    void strayFilesArePassedOverAndDamagedOnesNamed() throws IOException {
        byte[] image = image();
        Files.write(Files.createDirectories(folder.resolve("a/b")).resolve("no extension"), image);
        Files.write(folder.resolve("cut.dcm"), Arrays.copyOf(image, image.length - 3));
        Files.write(folder.resolve(".DS_Store"), new byte[] {0, 0, 0, 1, 'B', 'u', 'd', '1', 0, 0});
        Files.writeString(folder.resolve("LICENSE"), "Permission is granted");
        Files.write(folder.resolve("empty.dcm"), new byte[0]);
        zip("table.xlsx", Map.of("xl/workbook.xml", new byte[20]));
        DicomFile.write(DataSet.builder().empty(Tag.DIRECTORY_RECORD_SEQUENCE).build(), folder.resolve("DICOMDIR"));
        Files.createSymbolicLink(folder.resolve("a/loop"), folder);

        try (FileScan scan = FileScan.of(folder, FileScan.Progress.NONE)) {
            assertThat(scan.files()).extracting(DicomFile::sopInstanceUid).containsExactly("1.2.3");
            assertThat(scan.unreadable())
                    .extracting(file -> file.path().getFileName().toString())
                    .containsExactly("cut.dcm");
        }
    }

    @Test
    void aZipIsReadInPlaceWhateverItsNames() throws IOException {
        Path zip = zip("study", Map.of("Müller/1", image(), "__MACOSX/._1", new byte[] {0, 5, 22, 7}));

        try (FileScan scan = FileScan.of(zip, FileScan.Progress.NONE)) {
            assertThat(scan.files()).hasSize(1);
            assertThat(scan.files().get(0).load().text(Tag.SOP_INSTANCE_UID)).isEqualTo("1.2.3");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anUncompressedZipGivesTheFilesOwnBytes(boolean withMeta) throws IOException {
        byte[] pixels = new byte[20_000];
        new Random(1).nextBytes(pixels);
        DataSet image = DataSet.builder()
                .text(Tag.SOP_INSTANCE_UID, "1.2.3")
                .bytes(Tag.PIXEL_DATA, Vr.OW, pixels)
                .build();
        var bytes = new ByteArrayOutputStream();
        if (withMeta) {
            DicomFile.write(image, bytes);
        } else {
            DataSetWriter.write(image, TransferSyntax.EXPLICIT_LITTLE_ENDIAN, bytes);
        }
        Path zip = folder.resolve("stored.zip");
        try (FileSystem entries = FileSystems.newFileSystem(zip, Map.of("create", "true", "noCompression", "true"))) {
            Files.write(entries.getPath("a"), new byte[300]);
            Files.write(entries.getPath("b"), bytes.toByteArray());
        }

        try (FileScan scan = FileScan.of(zip, FileScan.Progress.NONE)) {
            DicomFile file = scan.files().get(0);
            var copied = new ByteArrayOutputStream();
            file.copyValue((Element.Bulk) file.header().element(Tag.PIXEL_DATA), copied);
            assertThat(copied.toByteArray()).isEqualTo(pixels);
        }
    }

    @Test
    void aFlippedBitInAZipMakesThatFileUnreadable() throws IOException {
        Path zip = folder.resolve("flipped.zip");
        try (FileSystem entries = FileSystems.newFileSystem(zip, Map.of("create", "true", "noCompression", "true"))) {
            Files.write(entries.getPath("image"), image());
        }
        byte[] bytes = Files.readAllBytes(zip);
        bytes[new String(bytes, ISO_8859_1).indexOf("PK\1\2") - 30] ^= 1;
        Files.write(zip, bytes);

        try (FileScan scan = FileScan.of(zip, FileScan.Progress.NONE)) {
            assertThat(scan.files()).isEmpty();
            assertThat(scan.unreadable()).singleElement().asString().contains("checksum");
        }
    }

    @Test
    void aZipWithTwoFilesOfOneNameIsRefused() throws IOException {
        Path zip = zip("flat.zip", Map.of("slice-a", image(), "slice-b", image()));
        Files.writeString(zip, Files.readString(zip, ISO_8859_1).replace("slice-b", "slice-a"), ISO_8859_1);

        assertThatThrownBy(() -> FileScan.of(zip, FileScan.Progress.NONE)).hasMessageContaining("of one name");
    }

    @Test
    void imagesThatArePackedOnceMoreAreNamed() throws IOException {
        var gzipped = new ByteArrayOutputStream();
        try (var out = new GZIPOutputStream(gzipped)) {
            out.write(image());
        }
        byte[] inner = Files.readAllBytes(zip("inner", Map.of("1", image())));
        Path zip = zip("outer", Map.of("1.dcm.gz", gzipped.toByteArray(), "post.zip", inner, "notes.xlsx", inner));

        try (FileScan scan = FileScan.of(zip, FileScan.Progress.NONE)) {
            assertThat(scan.unreadable())
                    .extracting(file -> file.path().toString())
                    .containsExactly("/1.dcm.gz", "/post.zip");
        }
    }

    @Test
    void aZipEntryCannotLeaveItsFolder() throws IOException {
        Path zip = zip("in/evil.zip", Map.of("../escaped", image()));

        assertThatThrownBy(() -> FileScan.of(zip, FileScan.Progress.NONE)).hasMessageContaining("outside its folder");
        assertThat(folder.resolve("escaped")).doesNotExist();
    }

    @Test
    void aZipThatClaimsToInflateTooFarIsRefusedUnread() throws IOException {
        Path zip = zip("bomb.zip", Map.of("big", image()));
        byte[] bytes = Files.readAllBytes(zip);
        int directory = new String(bytes, ISO_8859_1).indexOf("PK\1\2");
        Files.write(
                zip,
                ByteBuffer.wrap(bytes)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(directory + 24, Integer.MAX_VALUE)
                        .array());

        assertThatThrownBy(() -> FileScan.of(zip, FileScan.Progress.NONE)).hasMessageContaining("past the limits");
    }

    @Test
    void deflatedDataThatInflatesTooFarIsRefused() throws IOException {
        Path file = folder.resolve("bomb.dcm");
        Files.write(file, DicomFile.fileHeader(SopClass.MR_IMAGE, "1.2.3", TransferSyntax.DEFLATED));
        try (var out = new DeflaterOutputStream(
                Files.newOutputStream(file, StandardOpenOption.APPEND), new Deflater(1, true))) {
            // A text value that claims two gigabytes.
            out.write(HexFormat.of().parseHex("400060a155540000feffff7f"));
            out.write(new byte[1 << 20]);
        }

        assertThatThrownBy(() -> DicomFile.open(file)).hasMessageContaining("limit");
    }

    private static byte[] image() throws IOException {
        var out = new ByteArrayOutputStream();
        DicomFile.write(
                DataSet.builder()
                        .text(Tag.SOP_INSTANCE_UID, "1.2.3")
                        .bytes(Tag.PIXEL_DATA, Vr.OW, new byte[64])
                        .build(),
                out);
        return out.toByteArray();
    }

    private Path zip(String name, Map<String, byte[]> entries) throws IOException {
        Path zip = folder.resolve(name);
        Files.createDirectories(zip.getParent());
        try (var out = new ZipOutputStream(Files.newOutputStream(zip), ISO_8859_1)) {
            for (var entry : entries.entrySet()) {
                out.putNextEntry(new ZipEntry(entry.getKey()));
                out.write(entry.getValue());
            }
        }
        return zip;
    }
}
