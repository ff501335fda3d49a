package org.biolattice.workflow;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.files.JsonFiles;

/**
 * Studies that are analysed again one after another. It is a file in the data folder, so it outlasts a restart.
 *
 * @param queued how many have been handed to the analysis; the last of them may still be in it
 */
public record ReanalysisPlan(State state, Estimate estimate, List<Entry> studies, int queued) {

    public enum State {
        RUNNING,
        STOPPED,
        DONE
    }

    /** A study, and its latest revision when the plan was made. */
    public record Entry(String studyKey, int revision) {}

    /**
     * What a reanalysis would cause.
     *
     * @param outdated the studies whose result is of another method, model or settings than today's
     * @param results the objects that the destinations would get for those
     * @param mostResults the same if every study changed, as other boxes or a changed first visit can make one
     */
    public record Estimate(int studies, int outdated, int reviewed, int results, int mostResults) {

        @JsonProperty(access = JsonProperty.Access.READ_ONLY)
        public String sentence() {
            return "Studies to analyse again: %d, of which %d have a result from other settings, another model or another version. The PACS will get about %d new results, and %d if every study changes. Corrections are kept.%s"
                    .formatted(
                            studies,
                            outdated,
                            results,
                            mostResults,
                            reviewed == 0
                                    ? ""
                                    : " Of the " + reviewed
                                            + " that are reviewed, any whose findings change must be reviewed again.");
        }
    }

    public static Path folderIn(Path dataDir) {
        return dataDir.resolve("reanalysis");
    }

    /** It is there once the plan has ended. */
    public static Path changesIn(Path dataDir) {
        return folderIn(dataDir).resolve("changes.csv");
    }

    /** The latest, whether or not it has ended. */
    public static Optional<ReanalysisPlan> read(Path dataDir) throws IOException {
        Path file = fileIn(dataDir);
        return Files.exists(file)
                ? Optional.of(JsonFiles.read(file, ReanalysisPlan.class, "a reanalysis"))
                : Optional.empty();
    }

    public boolean runs() {
        return state == State.RUNNING;
    }

    public int done() {
        return runs() ? Math.max(0, queued - 1) : queued;
    }

    void write(Path dataDir) throws IOException {
        JsonFiles.write(fileIn(dataDir), this);
    }

    private static Path fileIn(Path dataDir) {
        return folderIn(dataDir).resolve("plan.json");
    }
}
