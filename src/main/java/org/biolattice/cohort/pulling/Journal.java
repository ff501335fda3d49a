package org.biolattice.cohort.pulling;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.biolattice.files.Digests;
import org.biolattice.files.TextFiles;
import org.jspecify.annotations.Nullable;

/** The studies that have come whole to one place, in this run or an earlier one, and when the last was asked for. */
final class Journal {

    /** The dot shows that a kill has not cut the line short. */
    private static final Pattern LINE = Pattern.compile("(\\w+) (\\d{1,9})\\.");

    private final Path file;
    private final String target;
    private final Map<String, Integer> instances = new HashMap<>();
    private @Nullable Long lastAskedNanos;

    Journal(Path file, String target) throws IOException {
        this.file = file;
        this.target = target;
        if (Files.exists(file)) {
            LINE.matcher(TextFiles.read(file))
                    .results()
                    .forEach(line -> instances.put(line.group(1), Integer.valueOf(line.group(2))));
        }
    }

    @Nullable
    Integer instancesOf(String studyUid) {
        return instances.get(nameOf(studyUid));
    }

    void enter(String studyUid, int count) throws IOException {
        Files.writeString(
                file,
                "\n" + nameOf(studyUid) + " " + count + ".",
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND,
                StandardOpenOption.SYNC);
        instances.put(nameOf(studyUid), count);
    }

    void awaitTurn(Duration interval) throws InterruptedException {
        if (lastAskedNanos != null) {
            TimeUnit.NANOSECONDS.sleep(interval.toNanos() - (System.nanoTime() - lastAskedNanos));
        }
        lastAskedNanos = System.nanoTime();
    }

    private String nameOf(String studyUid) {
        return Digests.sha256(target + " " + studyUid);
    }
}
