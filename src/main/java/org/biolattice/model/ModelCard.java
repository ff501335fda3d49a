package org.biolattice.model;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * What a model is, stored as {@code card.json} beside its SavedModel.
 *
 * @param classNames of two, the second is the positive one whose probability is reported
 * @param threshold with two classes, the probability from which the positive one is named
 * @param syntheticOnly whether the model never saw a patient, which every result then says
 * @param output what the network gives; logits unless it says otherwise
 * @param remark what every result says of a model that saw patients, as the rest of a sentence that begins with its name
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record ModelCard(
        @JsonProperty(required = true) String name,
        @JsonProperty(required = true) String task,
        @JsonProperty(required = true) List<String> classNames,
        @JsonProperty(required = true) Recipe recipe,
        @JsonProperty(required = true) double threshold,
        @JsonProperty(required = true) String trainingData,
        @JsonProperty(required = true) boolean syntheticOnly,
        @JsonProperty(required = true) Map<String, Number> performance,
        @JsonProperty(required = true) List<String> limits,
        @Nullable Calibration calibration,
        @Nullable CubeStatistics trainingCubes,
        @Nullable Output output,
        @Nullable String remark) {
    public static final String FILE_NAME = "card.json";

    /** A calibration that shrinks logits to less than this has found nothing in them to trust. */
    private static final double FLATTEST_SCALE = 0.02;

    public enum Output {
        @JsonProperty("logits")
        LOGITS,
        /** The network ends in a sigmoid or a softmax. */
        @JsonProperty("probabilities")
        PROBABILITIES
    }

    public ModelCard {
        if (Stream.of(name, task, classNames, recipe, trainingData, performance, limits)
                .anyMatch(Objects::isNull)) {
            throw new IllegalArgumentException(
                    "only a card's calibration, trainingCubes, output and remark may be null");
        }
        if (name.isBlank()
                || classNames.size() < 2
                || new HashSet<>(classNames).size() < classNames.size()
                || !(threshold > 0 && threshold < 1)) {
            throw new IllegalArgumentException(
                    "a card needs a name, two or more different class names and a threshold between 0 and 1");
        }
        classNames = List.copyOf(classNames);
        performance = Collections.unmodifiableMap(new LinkedHashMap<>(performance));
        limits = List.copyOf(limits);
    }

    public static ModelCard read(Path folder) throws IOException {
        try {
            return JsonFiles.read(folder.resolve(FILE_NAME), ModelCard.class, "a model card");
        } catch (IOException e) {
            throw new ModelException(Causes.describe(e), e);
        }
    }

    public void write(Path folder) throws IOException {
        JsonFiles.write(folder.resolve(FILE_NAME), this);
    }

    public ModelCard withPerformance(Map<String, Number> figures) {
        return new ModelCard(
                name,
                task,
                classNames,
                recipe,
                threshold,
                trainingData,
                syntheticOnly,
                figures,
                limits,
                calibration,
                trainingCubes,
                output,
                remark);
    }

    /** How many logits the network gives. */
    public static int logitsFor(int classCount) {
        return classCount == 2 ? 1 : classCount;
    }

    /** Of two classes. */
    public String positiveClass() {
        return classNames.get(1);
    }

    /** Of two classes. */
    public String classOf(double probability) {
        return classNames.get(probability >= threshold ? 1 : 0);
    }

    public String classOf(Score score) {
        return classNames.get(score.namedClass(threshold));
    }

    /** The class whose probability {@link Score#probability} is. */
    public String reportedClass(Score score) {
        return classNames.get(score.reportedClass());
    }

    /** Each class's probability, by name. */
    public Map<String, Double> probabilities(Score score) {
        Map<String, Double> named = new LinkedHashMap<>();
        double[] probabilities = score.probabilities();
        IntStream.range(0, probabilities.length).forEach(i -> named.put(classNames.get(i), probabilities[i]));
        return named;
    }

    /** Says how a cube is far from the training cubes, if it is and they are known. */
    public Optional<String> objectionTo(MicroCube cube) {
        return trainingCubes == null ? Optional.empty() : trainingCubes.objection(cube);
    }

    /** Whether its calibration leaves any score but about a half, and its test found it better than a coin. */
    private boolean hasLearnt() {
        Number auc = performance.get("auc");
        return (calibration == null || calibration.scale() > FLATTEST_SCALE)
                && (auc == null || auc.doubleValue() > 0.5);
    }

    /** The sentence that accompanies each of this model's scores. */
    public String caveat() {
        return (name.toLowerCase(Locale.ROOT).startsWith("model") ? "The model \"" + name + "\"" : "Model " + name)
                + (syntheticOnly
                        ? " saw only synthetic data; its score is not validated on patients."
                        : remark == null ? " is a research model." : " " + remark + ".")
                + (hasLearnt() ? "" : " It learnt nothing in training, so its scores mean nothing.");
    }
}
