package org.biolattice.dicom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.biolattice.dicom.pixels.FrameReader;
import org.biolattice.dicom.pixels.PixelFormat;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Every file of the corpus against answers from pydicom and DCMTK. */
class CorpusFilesTest {
    @TestFactory
    Stream<DynamicTest> everyFileMatchesItsAnswer() throws IOException {
        return TestData.json(TestData.path("corpus/files.json")).properties().stream()
                .map(entry -> DynamicTest.dynamicTest(
                        entry.getKey(),
                        () -> check(TestData.path("corpus/files/" + entry.getKey()), entry.getValue())));
    }

    private static void check(Path path, JsonNode answer) throws Exception {
        if (answer.get("expected").asText().startsWith("error: ")) {
            assertThatThrownBy(() -> DicomFile.open(path))
                    .hasMessageContaining(answer.get("expected").asText().substring("error: ".length()));
            return;
        }
        DicomFile file = DicomFile.open(path);
        assertThat(file.header().text(Tag.PATIENT_NAME).replaceAll("=+$", ""))
                .isEqualTo(answer.get("patientName").asText(""));
        assertThat(PixelFormat.hasPixels(file.header())).isEqualTo(answer.hasNonNull("pixels"));
        if (answer.hasNonNull("pixels")) {
            try (var reader = new FrameReader(file)) {
                if (reader.canDecode()) {
                    checkPixels(reader, answer);
                } else {
                    assertThat(answer.get("photometric").asText()).doesNotStartWith("MONOCHROME");
                }
            }
        }
    }

    private static void checkPixels(FrameReader reader, JsonNode answer) throws Exception {
        JsonNode expected = answer.get("pixels");
        var statistics = new DoubleSummaryStatistics();
        MessageDigest sha = MessageDigest.getInstance("SHA-256");
        for (int frame = 0; frame < answer.get("frames").asInt(); frame++) {
            ByteBuffer words =
                    ByteBuffer.allocate(4 * reader.format().samplesPerFrame()).order(ByteOrder.LITTLE_ENDIAN);
            Arrays.stream(reader.read(frame)).peek(statistics).forEach(value -> words.putInt((int) value));
            sha.update(words.array());
        }
        if (answer.get("lossy").asBoolean() || reader.format().floating()) {
            // Lossy decoders round differently: by a level or two at a pixel, and hardly at all on average.
            assertThat(statistics.getAverage())
                    .isCloseTo(
                            expected.get("sum").asDouble() / (double) statistics.getCount(),
                            within(reader.format().floating() ? 1e-6 : 0.1));
            assertThat(statistics.getMin()).isCloseTo(expected.get("min").asDouble(), within(2.0));
            assertThat(statistics.getMax()).isCloseTo(expected.get("max").asDouble(), within(2.0));
        } else {
            assertThat(HexFormat.of().formatHex(sha.digest()))
                    .isEqualTo(expected.get("sha256Int32LE").asText());
        }
    }
}
