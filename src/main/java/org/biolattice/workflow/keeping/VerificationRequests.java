package org.biolattice.workflow.keeping;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.biolattice.dicom.FileScan;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * How {@code verify} asks a running node, which alone can open its database. A request is a file in the data folder; the
 * process that renames it does the work, keeps its progress there, and writes the answer beside it.
 */
public record VerificationRequests(Path dataDir) {
    private static final String CHECK = ".check";
    private static final String REPAIR = ".repair";
    private static final Duration SILENCE = Duration.ofMinutes(2);

    /** Does what was asked. */
    interface Verifier {
        Verification verify(boolean repair, FileScan.Progress progress) throws IOException;
    }

    record Answer(
            int done,
            int total,
            @Nullable Verification verification,
            @Nullable String failure) {}

    /** Waits for as long as the node shows progress. */
    public Verification ask(boolean repair, FileScan.Progress progress) throws IOException, InterruptedException {
        Path request = Files.createFile(folder().resolve(UUID.randomUUID() + (repair ? REPAIR : CHECK)));
        try {
            var last = new Answer(0, 0, null, null);
            for (long heard = System.nanoTime(); System.nanoTime() - heard < SILENCE.toNanos(); Thread.sleep(100)) {
                Answer answer = Files.exists(answerTo(request))
                        ? JsonFiles.read(answerTo(request), Answer.class, "a node's answer")
                        : last;
                if (answer.failure() != null) {
                    throw new IOException("the node could not verify its archive: " + answer.failure());
                }
                if (answer.verification() != null) {
                    return answer.verification();
                }
                if (!answer.equals(last)) {
                    progress.update(answer.done(), answer.total());
                    heard = System.nanoTime();
                    last = answer;
                }
            }
            throw new IOException(
                    "a process is using " + dataDir + ", but does not answer; see its log, or stop it and try again");
        } finally {
            Files.deleteIfExists(request);
            Files.deleteIfExists(answerTo(request));
        }
    }

    void answer(Verifier verifier) throws IOException {
        for (Path request : Folders.list(folder())) {
            String name = Folders.nameOf(request);
            // Only one process can delete it.
            if ((name.endsWith(CHECK) || name.endsWith(REPAIR)) && Files.deleteIfExists(request)) {
                var told = new AtomicLong();
                try {
                    Verification verification = verifier.verify(name.endsWith(REPAIR), (done, total) -> {
                        if (System.currentTimeMillis() - told.get() > 500) {
                            told.set(System.currentTimeMillis());
                            tell(request, new Answer(done, total, null, null));
                        }
                    });
                    tell(request, new Answer(0, 0, verification, null));
                } catch (IOException | RuntimeException e) {
                    tell(request, new Answer(0, 0, null, Causes.describe(e)));
                }
            }
        }
    }

    /** The node makes the folder, so that it owns it whoever asks. */
    void open() throws IOException {
        Files.createDirectories(folder());
    }

    private static void tell(Path request, Answer answer) {
        try {
            JsonFiles.write(answerTo(request), answer);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path answerTo(Path request) {
        return request.resolveSibling(Folders.nameOf(request) + ".answer");
    }

    private Path folder() {
        return dataDir.resolve("verifying");
    }
}
