package org.biolattice.dicom.pixels;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.testing.ColourImages;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UncompressedTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "dcmcjpeg, +eb, 8",
        "dcmcjpeg, +eb +s4, 8",
        "dcmcjpeg, +eb +cr, 8",
        "dcmcjpeg, +ee +np, 12",
        "dcmcjpeg, +e1, 0",
        "dcmcjpls, +el, 0",
        "dcmcjpls, +el +in, 0",
        "gdcmconv, --j2k, 0",
        "dcmcrle, -q, 0"
    })
    void compressedColourComesBackAsRgb(String tool, String options, int tolerance) throws Exception {
        DataSet original = ColourImages.gradient().build();

        DataSet plain = rewritten(compressed(original, tool, options)).load();

        assertThat(plain.text(Tag.PHOTOMETRIC_INTERPRETATION)).isEqualTo("RGB");
        byte[] before = pixels(original);
        byte[] after = pixels(plain);
        assertThat(IntStream.range(0, before.length)
                        .map(i -> Math.abs((before[i] & 0xFF) - (after[i] & 0xFF)))
                        .max()
                        .orElseThrow())
                .isLessThanOrEqualTo(tolerance);
    }

    @Test
    void aCompressedIconIsDropped() throws Exception {
        DataSet image = new SmallStudy().phases.get(1).get(20);
        DataSet.Builder icon = DataSet.builder()
                .copy(image, Tag.SAMPLES_PER_PIXEL, Tag.PHOTOMETRIC_INTERPRETATION, Tag.PIXEL_REPRESENTATION)
                .numbers(Tag.ROWS, 16)
                .numbers(Tag.COLUMNS, 16)
                .numbers(Tag.BITS_ALLOCATED, 8)
                .numbers(Tag.BITS_STORED, 8)
                .numbers(Tag.HIGH_BIT, 7)
                .bytes(Tag.PIXEL_DATA, Vr.OB, new byte[256]);
        int icons = Tag.parse("IconImageSequence").orElseThrow();
        Path packed = compressed(image.toBuilder().item(icons, icon).build(), "dcmcjpeg", "+e1");
        assertThat(DicomFile.open(packed).header().item(icons).element(Tag.PIXEL_DATA))
                .isInstanceOf(Element.Fragments.class);

        assertThat(pixels(rewritten(packed).load())).isEqualTo(pixels(image));
    }

    @ParameterizedTest
    @CsvSource({"dcmcrle, -q", "dcmconv, +tb"})
    void anObjectLargerThanMemoryAllowsIsStreamed(String tool, String options) throws Exception {
        byte[] frames = new byte[200 << 20];
        frames[frames.length - 2] = 7;
        DataSet large = new SmallStudy()
                .phases.get(0).get(0).toBuilder()
                        .numbers(Tag.ROWS, 1024)
                        .numbers(Tag.COLUMNS, 1024)
                        .numbers(Tag.NUMBER_OF_FRAMES, 100)
                        .bytes(Tag.PIXEL_DATA, Vr.OW, frames)
                        .build();

        try (var reader = new FrameReader(rewritten(compressed(large, tool, options)))) {
            assertThat(reader.read(99)[1024 * 1024 - 1]).isEqualTo(7);
        }
    }

    private Path compressed(DataSet image, String tool, String options) throws Exception {
        DicomFile.write(image, folder.resolve("original"));
        Tools.run(
                        tool,
                        Stream.concat(
                                        Stream.of(options.split(" ", -1)),
                                        Stream.of(folder.resolve("original"), folder.resolve("packed")))
                                .toArray())
                .succeeded();
        return folder.resolve("packed");
    }

    private DicomFile rewritten(Path packed) throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve("plain"))) {
            Uncompressed.of(packed).writeFile(out);
        }
        return DicomFile.open(folder.resolve("plain"));
    }

    private static byte[] pixels(DataSet image) {
        return ((Element.Value) image.element(Tag.PIXEL_DATA)).bytes();
    }
}
