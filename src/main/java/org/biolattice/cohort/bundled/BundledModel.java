package org.biolattice.phantom;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.biolattice.cube.Recipe;
import org.biolattice.model.CubeStatistics;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.model.Scorer;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.model.training.NetworkTrainer;
import org.biolattice.model.training.Predictions;
import org.biolattice.model.training.SavedModelWriter;
import org.biolattice.model.training.TrainingPlan;
import org.biolattice.model.training.Weights;

/** Makes the bundled model: trains on phantoms, exports for TensorFlow, and measures the export on unseen phantoms. */
public final class PhantomModel {
    /** The full network. Classes are balanced here, so positives carry no extra weight. */
    public static final TrainingPlan PLAN = new TrainingPlan(32, 3, 4, 0.001, 0.01, 1, 42);

    private static final double THRESHOLD = 0.5;
    private static final double EXPORT_TOLERANCE = 1e-3;

    // Far from the small seeds that people and tests use, so those phantoms are unseen too.
    private static final long TRAINING_SEED = 1_000_000;
    private static final long TEST_SEED = 2_000_000;

    private PhantomModel() {}

    /** Tests on a third as many phantoms as it trains on. The last weights are kept, so the test chooses nothing. */
    public static ModelCard build(TrainingPlan plan, int phantoms, Path folder, Consumer<String> progress)
            throws IOException {
        Recipe recipe = Recipe.DEFAULT;
        Files.createDirectories(folder);
        progress.accept("Weaving cubes from phantoms");
        List<LabelledCube> training = PhantomCubes.weave(TRAINING_SEED, phantoms, recipe);
        int testPhantoms = Math.max(1, phantoms / 3);
        List<LabelledCube> test = PhantomCubes.weave(TEST_SEED, testPhantoms, recipe);
        Map<String, Number> performance = new LinkedHashMap<>();
        double[] trained;
        try (var trainer = new NetworkTrainer(plan, recipe, training)) {
            for (int epoch = 1; epoch <= plan.epochs(); epoch++) {
                progress.accept(String.format(
                        Locale.ROOT, "Epoch %d of %d: loss %.4f", epoch, plan.epochs(), trainer.trainEpoch()));
            }
            trained = test.stream()
                    .mapToDouble(example -> trainer.logit(example.cube()))
                    .toArray();
            Weights weights = trainer.weights();
            SavedModelWriter.write(weights, recipe.size(), folder);
            performance.put("parameters", weights.parameterCount());
        }
        String data = "%d cubes from %d synthetic phantoms, %d epochs. No patient data."
                .formatted(training.size(), phantoms, plan.epochs());
        ModelCard unmeasured =
                card(recipe, data, CubeStatistics.of(training.stream().map(LabelledCube::cube)));
        unmeasured.write(folder);
        performance.put("testPhantoms", testPhantoms);
        performance.putAll(measure(folder, test, trained));
        ModelCard card = unmeasured.withPerformance(performance);
        card.write(folder);
        return card;
    }

    private static Map<String, Number> measure(Path folder, List<LabelledCube> test, double[] trained)
            throws IOException {
        double[] exported = new double[test.size()];
        double difference = 0;
        try (Scorer scorer = Scorer.load(folder)) {
            for (int i = 0; i < exported.length; i++) {
                exported[i] = scorer.logit(test.get(i).cube());
                difference = Math.max(difference, Math.abs(exported[i] - trained[i]));
            }
        }
        if (!(difference <= EXPORT_TOLERANCE)) {
            throw new ModelException("the exported model's logits differ from the trained network's by " + difference);
        }
        var predictions = new Predictions(test, exported);
        Map<String, Number> figures = new LinkedHashMap<>();
        figures.put("testCubes", test.size());
        predictions.auc().ifPresent(auc -> figures.put("auc", rounded(auc)));
        predictions.recall(true, THRESHOLD).ifPresent(share -> figures.put("sensitivity", rounded(share)));
        predictions.recall(false, THRESHOLD).ifPresent(share -> figures.put("specificity", rounded(share)));
        figures.put("largestExportLogitDifference", rounded(difference));
        return figures;
    }

    private static double rounded(double value) {
        return BigDecimal.valueOf(value).round(new MathContext(4)).doubleValue();
    }

    private static ModelCard card(Recipe recipe, String trainingData, CubeStatistics cubes) {
        return new ModelCard(
                "phantom-mass-1",
                "Tell an enhancing mass from other enhancing tissue: vessels, gland, skin and motion edges",
                List.of("other enhancing tissue", "enhancing mass"),
                recipe,
                THRESHOLD,
                trainingData,
                true,
                Map.of(),
                List.of(
                        "Its performance was measured on unseen phantoms, not on patients.",
                        "It never saw non-mass enhancement, lymph nodes, implants or clips.",
                        "It scores shape and enhancement, and says nothing about pathology."),
                null,
                cubes,
                null);
    }
}
