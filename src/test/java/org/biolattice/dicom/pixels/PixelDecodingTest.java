package org.biolattice.dicom.pixels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PixelDecodingTest {
    @TempDir
    Path folder;

    @Property(seed = "1", tries = 100)
    void rleGivesBackAnyWords(@ForAll @Size(min = 1, max = 300) List<Short> values) throws IOException {
        int[] words = values.stream().mapToInt(value -> value & 0xFF03).toArray();
        var format = new PixelFormat(1, words.length, 1, 1, 16, 16, 15, false, false);
        byte[] frame = RleFrames.encode(words, 2);

        assertThat(RleDecoder.decode(frame, format)).isEqualTo(words);
        assertThatThrownBy(() -> RleDecoder.decode(Arrays.copyOf(frame, frame.length - 2), format))
                .hasMessageContaining("truncated");
    }

    @ParameterizedTest
    @CsvSource({"0, 11, 0xF805, 2053", "1, 11, 0x0805, -2043", "0, 15, 0x8053, 2053", "1, 15, 0xFFF0, -1"})
    void onlyTheStoredBitsCount(int representation, int highBit, String word, int expected) throws IOException {
        int bits = Integer.decode(word);
        DataSet image = image(1, 1)
                .numbers(Tag.BITS_STORED, 12)
                .numbers(Tag.HIGH_BIT, highBit)
                .numbers(Tag.PIXEL_REPRESENTATION, representation)
                .bytes(Tag.PIXEL_DATA, Vr.OW, new byte[] {(byte) bits, (byte) (bits >> 8)})
                .build();

        assertThat(firstFrame(image)).containsExactly(expected);
    }

    @Test
    void aHeaderThatClaimsMoreThanThereIsAllocatesNothing() {
        byte[] pixels = new byte[8];

        assertThatThrownBy(() -> firstFrame(
                        image(5000, 5000).bytes(Tag.PIXEL_DATA, Vr.OW, pixels).build()))
                .hasMessageContaining("truncated");
        assertThatThrownBy(() -> firstFrame(
                        image(65535, 65535).bytes(Tag.PIXEL_DATA, Vr.OW, pixels).build()))
                .hasMessageContaining("limit");
        assertThatThrownBy(() -> firstFrame(image(1, 1)
                        .numbers(Tag.NUMBER_OF_FRAMES, 2e9)
                        .bytes(Tag.PIXEL_DATA, Vr.OW, pixels)
                        .build()))
                .hasMessageContaining("limit");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "siemens_ts_jpeg_sv1_a.dcm",
                "mr_jpeg_extended.dcm",
                "MR_small_jpeg_ls_lossless.dcm",
                "MR_small_jp2klossless.dcm"
            })
    void aCompressedFrameThatIsCutShortIsRefused(String name) throws IOException {
        DicomFile file = DicomFile.open(TestData.path("corpus/files/" + name));
        Element.Extent first = ((Element.Fragments) file.header().element(Tag.PIXEL_DATA))
                .fragments()
                .get(1);
        int start = (int) (file.dataSetOffset() + first.offset());
        byte[] half = Arrays.copyOfRange(Files.readAllBytes(file.path()), start, start + (int) first.length() / 2);

        assertThatThrownBy(() -> JpegDecoder.decode(half, PixelFormat.of(file.header()), "MONOCHROME2"))
                .hasMessageContaining("truncated");
    }

    private static DataSet.Builder image(int rows, int columns) {
        return DataSet.builder()
                .numbers(Tag.ROWS, rows)
                .numbers(Tag.COLUMNS, columns)
                .numbers(Tag.BITS_ALLOCATED, 16);
    }

    private double[] firstFrame(DataSet image) throws IOException {
        DicomFile.write(image, folder.resolve("image"));
        try (var reader = new FrameReader(DicomFile.open(folder.resolve("image")))) {
            return reader.read(0);
        }
    }
}
