package org.biolattice.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.checks.Refusal;
import org.biolattice.testing.TestData;
import org.biolattice.volume.nifti.NiftiImage;
import org.biolattice.volume.series.Series;
import org.biolattice.volume.series.Stack;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Every series and NIfTI image of the corpus against answers from dcm2niix and nibabel. */
class CorpusVolumesTest {
    @TestFactory
    Stream<DynamicTest> everySeriesMatchesItsAnswer() throws IOException {
        return each("series", (path, answer) -> {
            String expected = answer.get("expected").asText();
            if (expected.startsWith("refuse: ")) {
                String cause = expected.substring("refuse: ".length()).replaceAll(" \\(.*|,.*", "");
                assertThatThrownBy(() -> Series.of(List.of(TestData.files(path)), null))
                        .isInstanceOf(Refusal.class)
                        .hasMessageContaining(cause);
                return;
            }
            List<Stack> volumes = Series.of(List.of(TestData.files(path)), null).volumes();
            assertGrid(volumes.get(0).grid().turnedToward(axis -> ras(Plane.AXIAL.axis(axis))), answer);
            assertVoxels(volumes, answer);
        });
    }

    @TestFactory
    Stream<DynamicTest> everyNiftiImageMatchesItsAnswer() throws IOException {
        return each("nifti", (path, answer) -> {
            if (answer.get("datatypeCode").asInt() == 128) {
                assertThatThrownBy(() -> NiftiImage.open(path)).hasMessageContaining("colour");
                return;
            }
            try (NiftiImage image = NiftiImage.open(path)) {
                assertThat(image.header().extensionCodes().toString().replace(" ", ""))
                        .isEqualTo(answer.get("extensionCodes").toString());
                assertThat(image.header().isOriented())
                        .isEqualTo(!answer.get("affineFrom").asText().equals("none"));
                assertGrid(image.header().grid(), answer);
                assertVoxels(image.volumes(), answer);
            }
        });
    }

    private interface Judge {
        void check(Path path, JsonNode answer) throws IOException;
    }

    private static Stream<DynamicTest> each(String kind, Judge judge) throws IOException {
        return TestData.json(TestData.path("corpus/" + kind + ".json")).properties().stream()
                .map(entry -> DynamicTest.dynamicTest(
                        entry.getKey(),
                        () -> judge.check(TestData.path("corpus/" + kind + "/" + entry.getKey()), entry.getValue())));
    }

    private static void assertGrid(Grid grid, JsonNode answer) {
        for (int column = 0; column < 4; column++) {
            int at = column;
            Vector3 expected =
                    Vector3.of(row -> answer.get("affine").get(row).get(at).asDouble());
            assertThat(ras(column < 3 ? grid.step(column) : grid.origin()).distanceTo(expected))
                    .as("affine column " + column)
                    .isLessThan(column < 3 ? 1e-3 : 1e-2);
        }
        IntStream.range(0, 3)
                .forEach(axis -> assertThat(grid.size(axis))
                        .isEqualTo(answer.get("shape").path(axis).asInt(1)));
    }

    private static void assertVoxels(List<? extends VolumeSource> volumes, JsonNode answer) throws IOException {
        assertThat(volumes).hasSize(answer.get("shape").path(3).asInt(1));
        JsonNode sums = answer.has("sums")
                ? answer.get("sums")
                : TestData.JSON.createArrayNode().add(answer.get("sum"));
        for (int t = 0; t < sums.size(); t++) {
            Volume volume = volumes.get(t).read(volumes.get(t).grid().all());
            double sum = 0;
            Vector3 moment = Vector3.ZERO;
            for (int i = 0; i < volume.voxels().length; i++) {
                sum += volume.at(i);
                moment = moment.plus(volume.grid().position(i).times(volume.at(i)));
            }
            // These answers are Philips' values for display. Its signal is compared with dcm2niix's by another test.
            if (!answer.path("vendor").asText().startsWith("Philips")) {
                assertThat(sum).as("sum of volume " + t).isCloseTo(sums.get(t).asDouble(), withinPercentage(1e-4));
            }
            if (answer.path("centroidsRAS").path(t).isArray()) {
                assertThat(ras(moment.times(1 / sum))
                                .distanceTo(TestData.vector(
                                        answer.get("centroidsRAS").get(t))))
                        .as("centroid of volume " + t)
                        .isLessThan(0.02);
            }
        }
    }

    private static Vector3 ras(Vector3 lps) {
        return new Vector3(-lps.x(), -lps.y(), lps.z());
    }
}
