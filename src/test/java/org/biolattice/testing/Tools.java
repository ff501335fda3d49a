package org.biolattice.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Outside programs that judge our work. A test that needs one that is not installed is skipped. */
public final class Tools {
    /** What the test run itself was given, such as an agent for coverage. */
    public static final String JAVA_OPTS = System.getenv().getOrDefault("JAVA_OPTS", "");

    private static final int PATIENCE_MINUTES = Integer.getInteger("tool.minutes", 5);

    /** Debian's Python, which sees Debian's pydicom and nibabel. */
    private static final String PYTHON = "/usr/bin/python3";

    public record Outcome(int exitCode, String out, String err) {
        public Outcome succeeded() {
            assertThat(exitCode).as(out + err).isZero();
            return this;
        }
    }

    private Tools() {}

    public static String find(String program) {
        Optional<Path> found = Stream.concat(
                        Arrays.stream(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder).resolve(program))
                .filter(Files::isExecutable)
                .findFirst();
        TestData.skipUnless(found.isPresent(), program + " is not installed");
        return found.orElseThrow().toString();
    }

    public static Outcome run(String program, Object... arguments) throws IOException, InterruptedException {
        Path out = Files.createTempFile("tool", ".out");
        Path err = Files.createTempFile("tool", ".err");
        List<String> command = Stream.concat(
                        Stream.of(find(program)), Arrays.stream(arguments).map(String::valueOf))
                .toList();
        Process process = new ProcessBuilder(command)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES))
                    .as(program + " ended")
                    .isTrue();
            return new Outcome(
                    process.exitValue(),
                    new String(Files.readAllBytes(out), UTF_8),
                    new String(Files.readAllBytes(err), UTF_8));
        } finally {
            process.destroyForcibly();
            Files.delete(out);
            Files.delete(err);
        }
    }

    /** Runs a script that may import numpy, pydicom and nibabel, and returns what it prints. */
    public static String python(String script, Object... arguments) throws IOException, InterruptedException {
        TestData.skipUnless(
                run(PYTHON, "-c", "import pydicom, nibabel").exitCode() == 0, "pydicom and nibabel are not installed");
        return run(
                        PYTHON,
                        Stream.concat(Stream.of("-X", "utf8", "-c", script), Arrays.stream(arguments))
                                .toArray())
                .succeeded()
                .out()
                .strip();
    }

    /** dciodvfy names the object's kind and then its faults; warnings pass. */
    public static void assertValid(Path dicomFile) throws IOException, InterruptedException {
        List<String> lines = run("dciodvfy", dicomFile)
                .err()
                .lines()
                .filter(line -> !line.contains("Warning"))
                .toList();
        assertThat(lines).as(dicomFile.toString()).singleElement().asString().matches("\\w+");
    }

    public static List<Path> filesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }

    public static int freePort() throws IOException {
        return PortBlock.next();
    }
}
