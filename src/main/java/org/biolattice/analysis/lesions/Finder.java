package org.biolattice.analysis.lesions;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.biolattice.files.Digests;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.model.slices.SliceNetwork;
import org.biolattice.model.training.Weights;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * A lesion network and the decision that was fitted to it: the bundled ones, or a folder from {@code train-segmenter}.
 *
 * @param digest SHA-256 of its card and weights
 */
public record Finder(
        Card card,
        SliceNetwork network,
        String digest,
        @Nullable Path folder) {
    public static final String WEIGHTS_FILE = "finder.npz";

    private static @Nullable Finder bundled;

    /** Its {@code card.json}. */
    public record Card(
            @JsonProperty(required = true) String name,
            @JsonProperty(required = true) String origin,
            @JsonProperty(required = true) String licence,
            @JsonProperty(required = true) Decision decision) {}

    public static boolean isIn(Path folder) {
        return Files.isRegularFile(folder.resolve(WEIGHTS_FILE));
    }

    public static Finder read(Path folder) throws IOException {
        if (!isIn(folder)) {
            throw new ModelException(
                    "no folder from train-segmenter at " + folder + ": " + WEIGHTS_FILE + " is missing");
        }
        try {
            return of(
                    Files.readAllBytes(folder.resolve(ModelCard.FILE_NAME)),
                    Files.readAllBytes(folder.resolve(WEIGHTS_FILE)),
                    folder);
        } catch (IOException e) {
            throw new ModelException("the segmenter at " + folder + " cannot be used: " + Causes.describe(e), e);
        }
    }

    public static synchronized Finder bundled() throws IOException {
        if (bundled == null) {
            bundled = of(resource(ModelCard.FILE_NAME), resource(WEIGHTS_FILE), null);
        }
        return bundled;
    }

    private static Finder of(byte[] card, byte[] weights, @Nullable Path folder) throws IOException {
        String digest = Digests.sha256(new String(card, ISO_8859_1) + new String(weights, ISO_8859_1));
        return new Finder(
                JsonFiles.parse(card, Card.class, "not a segmenter's card"),
                new SliceNetwork(LesionMap.DESIGN, Weights.read(weights)),
                digest,
                folder);
    }

    private static byte[] resource(String name) throws IOException {
        try (InputStream resource = requireNonNull(Finder.class.getResourceAsStream(name), name)) {
            return resource.readAllBytes();
        }
    }
}
