package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.dicom.net.Timeouts;
import org.biolattice.files.Folders;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Tools;
import org.biolattice.text.Decimals;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** 200 studies through one node, with its resources read as it goes: {@code mvn test -Dtest=SoakEvaluation}. */
class SoakEvaluation {
    private static final int STUDIES = 200;
    private static final int BETWEEN_READINGS = 25;

    @TempDir
    Path folder;

    @Test
    void nothingGrows() throws Exception {
        var phantom = new Phantom(3, Protocol.STANDARD.withVoxels(3, 4).withPhases(3), 1);
        List<double[]> readings = new ArrayList<>();
        try (var pacs = new FakePacs(Timeouts.DEFAULT);
                var node = new RunningNode(folder, pacs.peer(), "--retention-size", "300MB")) {
            System.out.println(
                    "Studies | heap after a collection, MiB | resident outside the heap, MiB | threads | open files");
            for (int sent = 1; sent <= STUDIES; sent++) {
                Path files = new SmallStudy(phantom).ofNewPatient().write(folder);
                node.send(files);
                Folders.delete(files);
                if (sent % BETWEEN_READINGS == 0) {
                    int expected = sent;
                    RunningNode.eventually(
                            () -> node.metric("biolattice_studies_total{outcome=\"analysed\"") == expected
                                    && node.metric("biolattice_jobs") == 0);
                    readings.add(read(node));
                    System.out.println(sent + " | "
                            + Arrays.stream(readings.get(readings.size() - 1))
                                    .mapToObj(value -> Decimals.fixed(value, 0))
                                    .collect(Collectors.joining(" | ")));
                }
            }
        }
        double[] half = readings.get(readings.size() / 2 - 1);
        IntStream.range(0, half.length)
                .forEach(i -> assertThat(readings.get(readings.size() - 1)[i]).isLessThan(1.2 * half[i] + 5));
    }

    private static double[] read(RunningNode node) throws Exception {
        Tools.run("jcmd", node.pid(), "GC.run").succeeded();
        String heap = Tools.run("jcmd", node.pid(), "GC.heap_info").succeeded().out();
        long heapStart = Pattern.compile("0x0*([0-9a-f]{8,})")
                .matcher(heap)
                .results()
                .mapToLong(address -> Long.parseLong(address.group(1), 16))
                .min()
                .orElseThrow();
        // Each mapping is a line with its address, and then lines of sizes. The heap is a gibibyte from its start.
        double outsideKib = Pattern.compile("(?ms)^([0-9a-f]{8,12})-.*?^Rss: +(\\d+)")
                .matcher(Files.readString(Path.of("/proc/" + node.pid() + "/smaps")))
                .results()
                .filter(mapping -> (Long.parseLong(mapping.group(1), 16) - heapStart) >> 30 != 0)
                .mapToDouble(mapping -> Double.parseDouble(mapping.group(2)))
                .sum();
        return new double[] {
            node.metric("jvm_memory_used_bytes{area=\"heap\"") / (1 << 20),
            outsideKib / 1024,
            Folders.list(Path.of("/proc/" + node.pid() + "/task")).size(),
            node.metric("process_files_open_files")
        };
    }
}
