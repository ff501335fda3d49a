package org.biolattice.dicom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.biolattice.dicom.net.RawPeer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataSetTest {
    @Property(seed = "1", tries = 200)
    void whatIsWrittenIsReadBack(@ForAll long seed, @ForAll boolean explicit) throws IOException {
        TransferSyntax syntax =
                explicit ? TransferSyntax.EXPLICIT_LITTLE_ENDIAN : TransferSyntax.IMPLICIT_LITTLE_ENDIAN;
        DataSet original = random(new Random(seed), DataSet.builder().text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 192"), 3)
                .build();

        DataSet reread = read(bytes(original, syntax), syntax);

        assertThat(describe(reread)).isEqualTo(describe(original));
    }

    @Property(seed = "1", tries = 300)
    void aDecimalStringFitsSixteenCharactersAndKeepsNineDigits(@ForAll long seed) {
        var random = new Random(seed);
        double value = random.nextGaussian() * Math.pow(10, random.nextInt(40) - 20);
        DataSet dataSet = DataSet.builder().numbers(Tag.SLICE_THICKNESS, value).build();

        assertThat(dataSet.text(Tag.SLICE_THICKNESS)).hasSizeLessThanOrEqualTo(16);
        assertThat(dataSet.number(Tag.SLICE_THICKNESS, 0)).isCloseTo(value, withinPercentage(1e-7));
    }

    @Test
    void malformedNumbersReadAsAbsentAndDecimalCommasAsNumbers() {
        DataSet dataSet = DataSet.builder()
                .text(Tag.ECHO_TIME, "n/a")
                .text(Tag.FLIP_ANGLE, "NaN")
                .text(Tag.PIXEL_SPACING, "0,5", " 1.5")
                .build();

        assertThat(dataSet.numbers(Tag.ECHO_TIME)).isEmpty();
        assertThat(dataSet.numbers(Tag.FLIP_ANGLE)).isEmpty();
        assertThat(dataSet.numbers(Tag.PIXEL_SPACING)).containsExactly(0.5, 1.5);
    }

    @Test
    void nestingPastTheLimitIsRefused() {
        byte[] opening = HexFormat.of().parseHex("400030a7ffffffff" + "feff00e0ffffffff");

        assertThatThrownBy(() -> read(
                        RawPeer.join(Collections.nCopies(10_000, opening).toArray(byte[][]::new)),
                        TransferSyntax.IMPLICIT_LITTLE_ENDIAN))
                .isInstanceOf(DicomException.class)
                .hasMessageContaining("limit of 64 sequences");
    }

    @ParameterizedTest
    @CsvSource({
        "10002000f0ffff7f41, limit",
        "100020000000000541, truncated",
        "feff00e000000000, delimiter",
        "400030a7080000001000200000000000, sequence item"
    })
    void aFalseStructureIsRefusedWithItsCause(String hex, String cause) {
        assertThatThrownBy(() -> read(HexFormat.of().parseHex(hex), TransferSyntax.IMPLICIT_LITTLE_ENDIAN))
                .isInstanceOf(DicomException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void zerosAfterTheLastElementAreIgnored() throws IOException {
        byte[] bytes =
                bytes(DataSet.builder().text(Tag.PATIENT_ID, "A1").build(), TransferSyntax.EXPLICIT_LITTLE_ENDIAN);

        assertThat(read(Arrays.copyOf(bytes, bytes.length + 101), TransferSyntax.EXPLICIT_LITTLE_ENDIAN)
                        .elements())
                .hasSize(1);
    }

    private static DataSet.Builder random(Random random, DataSet.Builder builder, int depth) {
        builder.text(
                        Tag.PATIENT_NAME,
                        random.ints(random.nextInt(9), 0xC0, 0x2FF)
                                .mapToObj(Character::toString)
                                .collect(Collectors.joining()))
                .text(Tag.SOP_INSTANCE_UID, "1.2." + random.nextInt(1000))
                .numbers(Tag.ROWS, random.nextInt(65536))
                .numbers(Tag.DIFFUSION_B_VALUE, random.nextGaussian())
                // Sometimes too long for explicit VR's 16-bit length.
                .numbers(
                        Tag.GRAPHIC_DATA,
                        random.doubles(random.nextInt(50) == 0 ? 17_000 : random.nextInt(4))
                                .toArray());
        return builder.items(
                Tag.CONTENT_SEQUENCE,
                IntStream.range(0, depth == 0 ? 0 : random.nextInt(3))
                        .mapToObj(i -> random(random, DataSet.builder(builder.characterSet()), depth - 1)
                                .build())
                        .toList());
    }

    private static List<String> describe(DataSet dataSet) {
        return dataSet.elements().stream()
                .map(element -> element.tag() + " " + element.vr() + " " + dataSet.text(element.tag())
                        + dataSet.items(element.tag()).stream()
                                .map(DataSetTest::describe)
                                .toList())
                .toList();
    }

    private static byte[] bytes(DataSet dataSet, TransferSyntax syntax) throws IOException {
        var out = new ByteArrayOutputStream();
        DataSetWriter.write(dataSet, syntax, out);
        return out.toByteArray();
    }

    private static DataSet read(byte[] bytes, TransferSyntax syntax) throws IOException {
        return DataSetReader.read(new ByteArrayInputStream(bytes), syntax, DataSetReader.BulkData.LOAD);
    }
}
