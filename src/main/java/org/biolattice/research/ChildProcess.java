package org.biolattice.research;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jboss.logging.Logger;

/** Starts this program again, as a process that yields to the node and ends with it. */
public final class ChildProcess {
    private static final String PARENT = "biolattice.parent";

    private ChildProcess() {}

    /** Standard output and error go to the files {@code output} and {@code log} in the folder. */
    static Process start(List<String> words, Path folder) throws IOException {
        List<String> command = new ArrayList<>(
                Files.isExecutable(Path.of("/usr/bin/nice")) ? List.of("/usr/bin/nice", "-n", "19") : List.of());
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-Dsun.misc.unsafe.memory.access=allow",
                "-Xmx" + Runtime.getRuntime().maxMemory() / 1024 + "k",
                "-D" + PARENT + "=" + ProcessHandle.current().pid(),
                "-jar",
                System.getProperty("java.class.path")));
        command.addAll(words);
        var builder = new ProcessBuilder(command)
                .redirectOutput(folder.resolve("output").toFile())
                .redirectError(folder.resolve("log").toFile());
        // The node's own settings hold secrets that the child has no use for.
        builder.environment()
                .keySet()
                .removeIf(name -> name.startsWith("BIOLATTICE_") && !name.startsWith("BIOLATTICE_TRAIN_"));
        Process process = builder.start();
        try {
            // If memory runs out, Linux then ends the child and not the node.
            Files.writeString(Path.of("/proc", String.valueOf(process.pid()), "oom_score_adj"), "1000");
        } catch (IOException e) {
            Logger.getLogger(ChildProcess.class).debug("The child's memory priority cannot be set", e);
        }
        return process;
    }

    /** Why a child failed: its last line, which is its one-line cause, unless it was killed. */
    static String causeOfFailure(int exitCode, String log) {
        return log.lines()
                .filter(line -> line.startsWith("biolattice: "))
                .reduce((first, last) -> last)
                .map(line -> line.substring(line.indexOf(' ') + 1))
                .orElse("the process ended with code " + exitCode
                        + (exitCode == 137 ? ": it was killed, perhaps for want of memory" : ""));
    }

    /** For the child to call, so that a node that is killed leaves no training behind. */
    public static void endWithParent() {
        Long parent = Long.getLong(PARENT);
        if (parent != null) {
            var watch = new Thread(() -> {
                ProcessHandle.of(parent).ifPresent(node -> node.onExit().join());
                Runtime.getRuntime().halt(1);
            });
            watch.setDaemon(true);
            watch.start();
        }
    }
}
