package org.biolattice.workflow;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * How a command asks a running node about its studies, since only the node knows its database and settings. A request is a file in the
 * data folder. The process that deletes it does the work, and writes the answer beside it.
 */
public record NodeRequests(Path dataDir) {

    private static final String ASKED = ".request";
    private static final Duration TO_BE_TAKEN = Duration.ofSeconds(15);
    private static final Duration TO_BE_ANSWERED = Duration.ofMinutes(20);

    public enum Action {
        MATCH,
        ESTIMATE,
        START,
        STOP
    }

    record Request(Action action, StudySearch search) {}

    /** The studies are named by their keys in the archive. */
    public record Answer(
            List<String> studies,
            ReanalysisPlan.@Nullable Estimate estimate,
            @Nullable String failure) {

        static Answer of(ReanalysisPlan plan) {
            return new Answer(
                    plan.studies().stream().map(ReanalysisPlan.Entry::studyKey).toList(), plan.estimate(), null);
        }
    }

    interface Answerer {
        Answer answer(Action action, StudySearch search) throws IOException;
    }

    public Answer ask(Action action, StudySearch search) throws IOException, InterruptedException {
        Path request = folder().resolve(UUID.randomUUID() + ASKED);
        var silent = new IOException(
                "no node answers in " + dataDir + "; start it with serve, or name its folder with --data-dir");
        if (!Files.isDirectory(folder())) {
            throw silent;
        }
        JsonFiles.write(request, new Request(action, search));
        try {
            for (long start = System.nanoTime(); !Files.exists(answerTo(request)); Thread.sleep(100)) {
                if (System.nanoTime() - start > (Files.exists(request) ? TO_BE_TAKEN : TO_BE_ANSWERED).toNanos()) {
                    throw silent;
                }
            }
            Answer answer = JsonFiles.read(answerTo(request), Answer.class, "a node's answer");
            if (answer.failure() != null) {
                throw new IOException(answer.failure());
            }
            return answer;
        } finally {
            Files.deleteIfExists(request);
            Files.deleteIfExists(answerTo(request));
        }
    }

    /** The node makes the folder, so that it owns it whoever asks. A request whose command has died is not carried out. */
    void answer(Answerer answerer) throws IOException {
        for (Path file : Folders.list(Files.createDirectories(folder()))) {
            if (Folders.nameOf(file).endsWith(ASKED)) {
                boolean stale = System.currentTimeMillis() - file.toFile().lastModified() > TO_BE_ANSWERED.toMillis();
                Request request = JsonFiles.read(file, Request.class, "a request");
                if (Files.deleteIfExists(file) && !stale) {
                    JsonFiles.write(answerTo(file), answerOf(request, answerer));
                }
            }
        }
    }

    private static Answer answerOf(Request request, Answerer answerer) {
        try {
            return answerer.answer(request.action, request.search);
        } catch (IOException | RuntimeException e) {
            return new Answer(List.of(), null, Causes.describe(e));
        }
    }

    private static Path answerTo(Path request) {
        return request.resolveSibling(Folders.nameOf(request) + ".answer");
    }

    private Path folder() {
        return ReanalysisPlan.folderIn(dataDir);
    }
}
