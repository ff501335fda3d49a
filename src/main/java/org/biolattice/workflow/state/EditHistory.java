package org.biolattice.workflow.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.biolattice.archive.Durable;
import org.biolattice.archive.FileStore;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;

/** What each edit of a study replaced, as a stack of files beside its results. Change it in a writer's turn. */
public record EditHistory(FileStore store, String studyKey) {
    /** The edit is in words, as "rejecting finding 2". */
    public record Step(String edit, String choiceBefore) {
        public Choice before() {
            return Choice.decode(choiceBefore);
        }
    }

    public void push(String edit, Choice before) throws IOException {
        Durable.createDirectories(folder(), store.createResultsOf(studyKey));
        int number = top().map(file -> Integer.parseInt(Folders.nameOf(file))).orElse(0) + 1;
        JsonFiles.write(folder().resolve("%09d".formatted(number)), new Step(edit, before.encode()));
    }

    /** A damaged step ends the history, and every revision can still be brought back. */
    public Optional<Step> last() {
        try {
            Optional<Path> file = top();
            return file.isEmpty() ? Optional.empty() : Optional.of(JsonFiles.read(file.get(), Step.class, "an edit"));
        } catch (IOException damaged) {
            return Optional.empty();
        }
    }

    public void pop() throws IOException {
        Files.delete(top().orElseThrow());
        Durable.sync(folder());
    }

    private Optional<Path> top() throws IOException {
        return Folders.list(folder()).stream()
                .filter(file -> Folders.nameOf(file).matches("[0-9]{9}"))
                .reduce((earlier, later) -> later);
    }

    private Path folder() {
        return store.resultsOf(studyKey).resolve(".edits");
    }
}
