package org.biolattice.research;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.cohort.CubeFolder;
import org.biolattice.cohort.pulling.ListPull;
import org.biolattice.text.Causes;
import org.biolattice.text.Labelled;

/** The commands that the research page can run, and the options of each that it may set. */
public enum Task implements Labelled {
    WEAVE("cohort", "out", "boxes masks", "size halo motion-correction"),
    TRAIN(
            "cubes",
            "labels out",
            "config",
            "name overwrite label-column label-rule epochs batch-size learning-rate warm-up-share weight-decay positive-weight dropout width augment normalisation seed test-share validation-share threshold calibrate folds clinical-columns site-column test-site"),
    EVALUATE("cubes", "labels", "model", "label-column label-rule split"),
    PREDICT("cubes", "", "model", "patient"),
    VALIDATE("cohort", "truth out", "segmenter", "volume-column segmenter-mode"),
    ANALYZE("cohort", "out", "boxes masks visits model segmenter", "maps pdf segmenter-mode"),
    TRAIN_SEGMENTER("cohort", "truth out", "from", "name steps folds volume-column"),
    EXPORT("", "out key", "", ""),
    DEIDENTIFY("", "out key", "", "match reviewed"),
    PULL("", "list out", "", "archive by rate");

    private final String source;
    private final String requiredPaths;
    private final String optionalPaths;
    private final String values;

    Task(String source, String requiredPaths, String optionalPaths, String values) {
        this.source = source;
        this.requiredPaths = requiredPaths;
        this.optionalPaths = optionalPaths;
        this.values = values;
    }

    public static Task named(String name) {
        return Labelled.named(name, values(), "command");
    }

    /** The command line. Each value stays within its own option's word, so none can become another option. */
    List<String> words(Map<String, String> options, ResearchRoot root) throws IOException {
        for (String required : names(source + " " + requiredPaths + (this == PREDICT ? " patient" : ""))) {
            if (!options.containsKey(required)) {
                throw new IllegalArgumentException(label() + " needs " + required);
            }
        }
        List<String> words = new ArrayList<>(List.of(label()));
        if (!source.isEmpty()) {
            Path from = root.resolve(requireNonNull(options.get(source)));
            words.add((this == PREDICT ? cubeOf(requireNonNull(options.get("patient")), from) : from).toString());
        }
        for (var option : options.entrySet()) {
            String name = option.getKey();
            if (names(requiredPaths + " " + optionalPaths).contains(name)) {
                words.add("--" + name + "=" + root.resolve(option.getValue()));
            } else if (!name.equals(source) && !names(values).contains(name)) {
                throw new IllegalArgumentException(label() + " has no option " + Causes.oneLine(name));
            } else if (!name.equals(source) && this != PREDICT) {
                words.add("--" + name + "=" + Causes.oneLine(option.getValue()));
            }
        }
        return words;
    }

    /** Whether the run's page offers this file of its output folder, which other commands may write to as well. */
    boolean shows(String name) {
        return name.matches(
                switch (this) {
                    case WEAVE -> "manifest\\.json|contact-sheet-\\d+\\.png";
                    case TRAIN, EVALUATE -> "evaluation\\.(html|json)|card\\.json";
                    case TRAIN_SEGMENTER -> "(card|training)\\.json";
                    case VALIDATE -> "validation\\.(html|json)";
                    case ANALYZE -> "(findings|studies|patients)\\.csv";
                    case PULL -> ListPull.REPORT_NAME;
                    case PREDICT, EXPORT, DEIDENTIFY -> "";
                });
    }

    private static Path cubeOf(String patientId, Path cubes) {
        try {
            return Optional.ofNullable(new CubeFolder(cubes).files().get(patientId))
                    .orElseThrow(() -> new IOException("that folder has no cube of this patient"));
        } catch (IOException e) {
            throw new IllegalArgumentException(Causes.describe(e), e);
        }
    }

    private static List<String> names(String list) {
        return Arrays.stream(list.split(" ", -1))
                .filter(name -> !name.isEmpty())
                .toList();
    }
}
