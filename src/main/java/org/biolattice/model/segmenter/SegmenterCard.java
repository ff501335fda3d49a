package org.biolattice.model.segmenter;

import com.fasterxml.jackson.annotation.JsonValue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.jspecify.annotations.Nullable;

/**
 * What a segmenter's {@code card.json} says. It travels with the weights, so inference cannot drift from training.
 *
 * @param channels the phase that feeds each of the network's inputs
 * @param labels one for each output, in their order
 * @param regions whether each output is a sigmoid region, painted over those before it; otherwise the largest output wins
 * @param folds the folder of each fold's SavedModel, by the fold's name; absent for one that lies beside the card
 */
public record SegmenterCard(
        String name,
        String origin,
        String licence,
        List<String> channels,
        List<Label> labels,
        boolean regions,
        Plan plan,
        @Nullable Map<String, String> folds) {
    public static final String PRE = "pre";
    public static final String SUBTRACTION = "subtraction";
    public static final String LAST = "last";
    private static final Pattern CHANNEL = Pattern.compile(PRE + "|" + LAST + "|" + SUBTRACTION + "|post[1-9]\\d?");

    public enum Meaning {
        LESION,
        GLAND,
        BREAST,
        /** The background, and anything else that an analysis has no use for. */
        OTHER;

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public record Label(int value, String name, Meaning meaning) {
        public Label {
            if (value < 0 || value > 255 || Stream.of(name, meaning).anyMatch(Objects::isNull)) {
                throw new IllegalArgumentException("a label needs a value from 0 to 255, a name and a meaning");
            }
        }
    }

    public SegmenterCard {
        if (Stream.of(name, origin, licence, channels, labels, plan).anyMatch(Objects::isNull) || labels.isEmpty()) {
            throw new IllegalArgumentException("it needs a name, origin, licence, channels, labels and plan");
        }
        if (!channels.stream().allMatch(CHANNEL.asMatchPredicate())) {
            throw new IllegalArgumentException("a channel is pre, post1, post2 and so on, last, or subtraction");
        }
        if (channels.size() != plan.normalisation().size()) {
            throw new IllegalArgumentException(
                    "the network takes " + plan.normalisation().size() + " channels, not " + channels.size());
        }
        if (folds != null
                && (folds.isEmpty() || !folds.values().stream().allMatch(folder -> folder.matches("\\.|\\w+")))) {
            throw new IllegalArgumentException("each fold is . or a folder beside the card");
        }
    }

    public static SegmenterCard read(Path folder) throws IOException {
        Path file = folder.resolve(ModelCard.FILE_NAME);
        if (!Files.isRegularFile(file)) {
            throw new ModelException("no segmenter at " + folder + ": "
                    + (Files.exists(folder.resolve(NnUnetFolder.PLANS))
                            ? "this is nnU-Net's own folder; run model import on it first"
                            : ModelCard.FILE_NAME + " is missing"));
        }
        return JsonFiles.read(file, SegmenterCard.class, "a segmenter's card");
    }

    public boolean gives(Meaning meaning) {
        return labels.stream().anyMatch(label -> label.meaning() == meaning);
    }

    Map<String, String> foldFolders() {
        return folds == null ? Map.of("all", ".") : folds;
    }
}
