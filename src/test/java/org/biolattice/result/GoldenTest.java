package org.biolattice.result;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.cohort.BoxTable;
import org.biolattice.phantom.Phantom;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.volume.PatientBox;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Results must not change unless the method's version does, since visits are compared on the strength of it. After raising the
 * version, write the files again with {@code mvn test -Dtest=GoldenTest -Dgolden=write}.
 */
class GoldenTest {
    private static final String VERSION = "/method/version";

    /** TensorFlow's last digits differ between processors, which may turn a rounding. */
    private static final double SCORE_TOLERANCE = 0.0011;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "phantom",
                TestData.DUKE,
                TestData.UCSF,
                "ISPY1_1001",
                "ISPY1_1009",
                "ISPY1_1036",
                "ISPY1_1062",
                "ISPY1_1099",
                "ISPY1_1147"
            })
    void theResultIsTheOneThatThisVersionOfTheMethodGave(String name, @TempDir Path folder) throws IOException {
        Analysis analysis = name.equals("phantom")
                ? TestData.analyse(
                        new SmallStudy(new Phantom(
                                        3, SmallStudy.PHANTOM.protocol().withMotion(2), 2))
                                .write(folder),
                        AnalysisSettings.DEFAULT)
                : name.startsWith("ISPY1")
                        ? TestData.analyseCase("ispy1", name, AnalysisSettings.DEFAULT)
                        : TestData.analysed(name);
        var now = new TreeMap<>(TestData.stored(analysis).substance());
        now.keySet().removeIf(key -> key.matches("/study/.*|.*(Uid|firstImage)"));
        Path file = Path.of("src/test/resources/golden", name + ".txt");
        Map<String, String> golden = new TreeMap<>();
        if (Files.exists(file)) {
            Files.readAllLines(file).forEach(line -> golden.put(line.split(" = ", 2)[0], line.split(" = ", 2)[1]));
        }

        if ("write".equals(System.getProperty("golden")) && !now.get(VERSION).equals(golden.get(VERSION))) {
            Files.write(
                    file,
                    now.entrySet().stream()
                            .map(value -> value.getKey() + " = " + value.getValue())
                            .toList());
            golden.clear();
            golden.putAll(now);
        }

        assertThat(String.join("\n", changes(golden, now)))
                .as(
                        now.get(VERSION).equals(golden.get(VERSION))
                                ? "Results have changed, so raise Provenance.METHOD_VERSION"
                                : "The method's version has changed; review this, then run with -Dgolden=write")
                .isEmpty();
        if (name.startsWith("ISPY1")) {
            PatientBox box = BoxTable.read(TestData.path("ispy1/truth.csv"))
                    .boxesOf(name)
                    .get(0)
                    .placedOn(analysis.runs().get(0).run());
            assertThat(box.contains(analysis.lesions().get(0).centroid()))
                    .as("the first finding lies in the trial's box")
                    .isTrue();
        }
    }

    private static List<String> changes(Map<String, String> before, Map<String, String> now) {
        return Stream.concat(before.keySet().stream(), now.keySet().stream())
                .distinct()
                .sorted()
                .filter(key -> !agree(key, before.get(key), now.get(key)))
                .map(key -> key + ": " + before.get(key) + " -> " + now.get(key))
                .toList();
    }

    private static boolean agree(String key, String before, String now) {
        return Objects.equals(before, now)
                || (before != null
                        && now != null
                        && key.matches(".*/(logit|probability|probabilities/.*)")
                        && Math.abs(Double.parseDouble(before) - Double.parseDouble(now)) < SCORE_TOLERANCE);
    }
}
