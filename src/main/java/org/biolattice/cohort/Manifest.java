package org.biolattice.cohort;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.checks.Check;
import org.biolattice.cube.Normalisation;
import org.biolattice.cube.Recipe;
import org.biolattice.files.JsonFiles;
import org.biolattice.result.Provenance;
import org.jspecify.annotations.Nullable;

/** What {@code weave} made of each patient, as {@code manifest.json} beside the cubes. */
public record Manifest(String notice, Weaving recipe, List<Entry> patients, List<String> tableRowsWithoutImages) {
    public static final String FILE_NAME = "manifest.json";

    /** A recipe without its normalisation, which is chosen in training. */
    public record Weaving(int size, double halo, boolean motionCorrection) {
        public static Weaving of(Recipe recipe) {
            return new Weaving(recipe.size(), recipe.halo(), recipe.motionCorrection());
        }

        public Recipe with(Normalisation normalisation) {
            return new Recipe(size, halo, motionCorrection, normalisation);
        }
    }

    /**
     * One patient.
     *
     * @param status {@code woven} or {@code skipped}
     * @param input the digest of its {@link Provenance}, so that a resumed run can tell a change
     */
    public record Entry(
            String patientId,
            String status,
            @Nullable String reason,
            @Nullable String cube,
            @Nullable String studyInstanceUid,
            List<UsedSeries> series,
            @Nullable Box box,
            Weaving recipe,
            List<Check> checks,
            boolean synthetic,
            String input) {
        public static final String WOVEN = "woven";
        public static final String SKIPPED = "skipped";

        public List<Check> warnings() {
            return checks.stream().filter(Check::warns).toList();
        }
    }

    public record UsedSeries(String role, int seriesNumber, String seriesInstanceUid, String description) {}

    /** Its corners are in patient (LPS) millimetres. */
    public record Box(
            String source,
            @Nullable String segmenter,
            double[] min,
            double[] max,
            GivenRegion.@Nullable TableBox table) {}

    public Manifest {
        if (Stream.of(recipe, patients).anyMatch(Objects::isNull)) {
            throw new IllegalArgumentException("it needs a recipe and patients");
        }
    }

    /** Empty for cubes that were made elsewhere. */
    public static Optional<Manifest> read(Path folder) throws IOException {
        Path file = folder.resolve(FILE_NAME);
        return Files.exists(file)
                ? Optional.of(JsonFiles.read(file, Manifest.class, "a manifest of weave"))
                : Optional.empty();
    }
}
