package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;

/** Runs the program's commands in this process. */
public final class Commands {
    private Commands() {}

    public static Tools.Outcome run(Object... words) {
        var out = new StringWriter();
        var err = new StringWriter();
        int exitCode = Main.run(
                Arrays.stream(words).map(String::valueOf).toArray(String[]::new),
                new PrintWriter(out),
                new PrintWriter(err));
        return new Tools.Outcome(exitCode, out.toString(), err.toString());
    }

    /** Runs {@code analyze} into a new folder, and returns that folder. */
    static Path analyze(Path parent, Object... words) throws IOException {
        Path out = Files.createTempDirectory(parent, "out");
        run(Stream.concat(Stream.of("analyze", "--out", out), Arrays.stream(words))
                        .toArray())
                .succeeded();
        return out;
    }

    static JsonNode firstLesion(Path out) throws IOException {
        return TestData.json(out.resolve("result.json")).at("/lesions/0");
    }

    static void assertSameLesionAndCube(Path out, Path reference) throws IOException {
        assertThat(TestData.vector(firstLesion(out).get("centroidLps"))
                        .distanceTo(TestData.vector(firstLesion(reference).get("centroidLps"))))
                .isLessThan(0.01);
        assertThat(firstLesion(out).get("ftvMl").asDouble())
                .isCloseTo(firstLesion(reference).get("ftvMl").asDouble(), withinPercentage(0.1));
        assertThat(out.resolve("lesion-1.npy")).hasSameBinaryContentAs(reference.resolve("lesion-1.npy"));
    }
}
