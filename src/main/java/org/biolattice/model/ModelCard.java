package org.biolattice.model;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.cube.Recipe;

/**
 * What a model is, stored as {@code card.json} beside its SavedModel.
 *
 * @param classNames the negative class, then the positive one whose probability is reported
 * @param threshold the probability from which the positive class is named
 * @param syntheticOnly whether the model never saw a patient, which every result then says
 */
public record ModelCard(
        String name,
        String task,
        List<String> classNames,
        Recipe recipe,
        double threshold,
        String trainingData,
        boolean syntheticOnly,
        Map<String, Number> performance,
        List<String> limits) {
    static final String FILE_NAME = "card.json";

    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(SerializationFeature.INDENT_OUTPUT)
            .enable(
                    DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    public ModelCard {
        if (name.isBlank() || classNames.size() != 2 || !(threshold > 0 && threshold < 1)) {
            throw new IllegalArgumentException("a card needs a name, two class names and a threshold between 0 and 1");
        }
        classNames = List.copyOf(classNames);
        performance = Collections.unmodifiableMap(new LinkedHashMap<>(performance));
        limits = List.copyOf(limits);
    }

    static ModelCard read(Path folder) throws IOException {
        Path file = folder.resolve(FILE_NAME);
        try {
            ModelCard card = JSON.readValue(Files.readAllBytes(file), ModelCard.class);
            if (card == null) {
                throw new ModelException(file + " is empty");
            }
            return card;
        } catch (JsonProcessingException e) {
            throw new ModelException(
                    file + " is not a model card: "
                            + (e.getCause() == null
                                    ? e.getOriginalMessage()
                                    : e.getCause().getMessage()),
                    e);
        }
    }

    public void write(Path folder) throws IOException {
        Files.writeString(folder.resolve(FILE_NAME), JSON.writeValueAsString(this) + "\n");
    }

    public String positiveClass() {
        return classNames.get(1);
    }

    public String classOf(double probability) {
        return classNames.get(probability >= threshold ? 1 : 0);
    }

    /** The sentence that accompanies each of this model's scores. */
    public String caveat() {
        return "Model " + name
                + (syntheticOnly
                        ? " saw only synthetic data; its score is not validated on patients."
                        : " is a research model.");
    }
}
