package org.biolattice.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.biolattice.testing.Tools;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Sample;

/** Times things, and keeps a table of what was found in target/benchmark.md. */
final class Measurements {
    private static final Path TABLE = Path.of("target/benchmark.md");

    interface Work {
        void run() throws Exception;
    }

    /** A whole process's time and its peak of resident memory. */
    record Cost(double seconds, double mebibytes) {
        @Override
        public String toString() {
            return "%.2f s, %.0f MiB".formatted(seconds, mebibytes);
        }
    }

    Measurements() throws IOException {
        Files.writeString(
                TABLE,
                "| Work, on %d cores with Java %s | Median | Against the peer |\n|---|---|---|\n"
                        .formatted(
                                Runtime.getRuntime().availableProcessors(),
                                Runtime.version().feature()));
    }

    void row(String work, Object result, String comparison) throws IOException {
        String line = "| %s | %s | %s |\n"
                .formatted(
                        work, result instanceof Double seconds ? Decimals.brief(seconds) + " s" : result, comparison);
        System.out.print(line);
        Files.writeString(TABLE, line, StandardOpenOption.APPEND);
    }

    static double seconds(Work work) throws Exception {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    static double median(List<Double> values) {
        return Sample.of(values.stream().mapToDouble(Double::doubleValue)).median();
    }

    static Cost ofProcess(int runs, Object... command) throws Exception {
        List<Double> seconds = new ArrayList<>();
        List<Double> memory = new ArrayList<>();
        for (int run = 0; run < runs; run++) {
            List<String> lines = Tools.run(
                            "time",
                            Stream.concat(Stream.of("-f", "\n%e\n%M"), Arrays.stream(command))
                                    .toArray())
                    .succeeded()
                    .err()
                    .lines()
                    .toList();
            seconds.add(Double.valueOf(lines.get(lines.size() - 2)));
            memory.add(Double.parseDouble(lines.get(lines.size() - 1)) / 1024);
        }
        return new Cost(median(seconds), median(memory));
    }

    /** Each command's median cost, when they take turns. */
    static List<Cost> inTurn(int rounds, List<Object[]> commands) throws Exception {
        List<List<Cost>> runs = Stream.<List<Cost>>generate(ArrayList::new)
                .limit(commands.size())
                .toList();
        for (int run = 0; run < rounds * commands.size(); run++) {
            runs.get(run % commands.size()).add(ofProcess(1, commands.get(run % commands.size())));
        }
        return runs.stream()
                .map(own -> new Cost(
                        median(own.stream().map(Cost::seconds).toList()),
                        median(own.stream().map(Cost::mebibytes).toList())))
                .toList();
    }
}
