package org.biolattice.cohort.bundled;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.biolattice.cube.Recipe;
import org.biolattice.model.CubeStatistics;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.model.Scorer;
import org.biolattice.model.training.Example;
import org.biolattice.model.training.LabelledCube;
import org.biolattice.model.training.NetworkTrainer;
import org.biolattice.model.training.Predictions;
import org.biolattice.model.training.SavedModelWriter;
import org.biolattice.model.training.TrainingPlan;
import org.biolattice.model.training.Weights;
import org.biolattice.phantom.PhantomCubes;
import org.biolattice.phantom.VariedCubes;
import org.biolattice.text.Decimals;
import org.jspecify.annotations.Nullable;

/** Trains the bundled model, exports it for TensorFlow, and measures it on patients and phantoms that it did not see. */
public final class BundledModel {
    /** The full network. Classes are balanced here, so positives carry no extra weight. */
    public static final TrainingPlan PLAN = new TrainingPlan(32, 3, 4, 0.001, 0.01, 1, 42, 0.4, 0.15, true);

    private static final int VARIED_WOMEN_PER_PHANTOM = 3;

    private static final Recipe RECIPE = Recipe.DEFAULT;
    private static final double THRESHOLD = 0.5;
    private static final double EXPORT_TOLERANCE = 1e-3;

    // Far from the small seeds that people and tests use, so those phantoms are unseen too.
    private static final long TRAINING_SEED = 1_000_000;
    private static final long TEST_SEED = 2_000_000;

    private BundledModel() {}

    /**
     * Learns from phantoms and patients together. Tests on a third as many phantoms as it trains on. The last weights are kept, so no test chooses anything.
     *
     * @param folds of the cross-validation by patient; none if 0
     */
    public static ModelCard build(
            TrainingPlan plan,
            int phantoms,
            @Nullable TrainingPatients patients,
            int folds,
            Path folder,
            Consumer<String> progress)
            throws IOException {
        Files.createDirectories(folder);
        progress.accept("Weaving cubes");
        List<List<Specimen>> real = patients == null ? List.of() : patients.weave(RECIPE, folder);
        List<LabelledCube> synthetic = phantomCubes(TRAINING_SEED, phantoms);
        int testPhantoms = Math.max(1, phantoms / 3);
        List<LabelledCube> test = phantomCubes(TEST_SEED, testPhantoms);
        List<Example> training = CrossValidation.examples(real, synthetic);
        Map<String, Number> performance = new LinkedHashMap<>();
        double[] trained;
        try (NetworkTrainer trainer = train(plan, training, "The model", progress)) {
            trained = test.stream()
                    .mapToDouble(example -> trainer.logit(example.cube()))
                    .toArray();
            Weights weights = trainer.weights();
            SavedModelWriter.write(weights, RECIPE.size(), folder);
            performance.put("parameters", weights.parameterCount());
        }
        String phantomData = "%d cubes from %d synthetic phantoms."
                .formatted(synthetic.size(), (1 + VARIED_WOMEN_PER_PHANTOM) * phantoms);
        CubeStatistics statistics = CubeStatistics.of(training.stream().map(Example::cube));
        ModelCard unmeasured = patients == null
                ? phantomCard(phantomData, statistics)
                : patientCard(patients, real.size(), training.size() - synthetic.size(), phantomData, statistics);
        unmeasured.write(folder);
        performance.put("testPhantoms", (1 + VARIED_WOMEN_PER_PHANTOM) * testPhantoms);
        performance.putAll(measure(folder, test, trained));
        if (folds > 0 && real.size() >= folds) {
            performance.put("folds", folds);
            var validation = new CrossValidation(
                    real, synthetic, folds, (examples, name) -> train(plan, examples, name, progress));
            performance.putAll(validation.figures(THRESHOLD));
        }
        ModelCard card = unmeasured.withPerformance(performance);
        card.write(folder);
        return card;
    }

    private static List<LabelledCube> phantomCubes(long firstSeed, int phantoms) throws IOException {
        List<LabelledCube> cubes = new ArrayList<>(PhantomCubes.weave(firstSeed, phantoms, RECIPE));
        cubes.addAll(VariedCubes.weave(firstSeed, VARIED_WOMEN_PER_PHANTOM * phantoms, RECIPE));
        return cubes;
    }

    private static NetworkTrainer train(
            TrainingPlan plan, List<? extends Example> examples, String name, Consumer<String> progress)
            throws ModelException {
        progress.accept(name + " learns from " + examples.size() + " cubes, of which "
                + examples.stream().mapToInt(Example::label).sum() + " are lesions");
        var trainer = new NetworkTrainer(plan, RECIPE, examples);
        for (int epoch = 1; epoch <= plan.epochs(); epoch++) {
            progress.accept("%s, epoch %d of %d: loss %s"
                    .formatted(name, epoch, plan.epochs(), Decimals.fixed(trainer.trainEpoch(), 4)));
        }
        return trainer;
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

    private static ModelCard phantomCard(String phantomData, CubeStatistics cubes) {
        String limit = "Its performance was measured on unseen phantoms, not on patients.";
        return card("phantom-lesion-3", phantomData + " No patient data.", limit, null, cubes);
    }

    private static ModelCard patientCard(
            TrainingPatients patients, int count, int cubeCount, String phantomData, CubeStatistics cubes) {
        return card(
                "lesion-3",
                "%d cubes from %d patients, and %s %s".formatted(cubeCount, count, phantomData, patients.credit()),
                "It saw only women with cancer, and no lesion of theirs but those in the table's boxes. Tissue outside the boxes was taken to be normal.",
                "saw %d patients of %s and phantoms; it says nothing about pathology"
                        .formatted(count, patients.source()),
                cubes);
    }

    private static ModelCard card(
            String name, String trainingData, String limit, @Nullable String remark, CubeStatistics cubes) {
        return new ModelCard(
                name,
                "Tell an enhancing lesion from other enhancing tissue: organs, vessels, gland, skin and motion edges",
                List.of("other enhancing tissue", "enhancing lesion"),
                RECIPE,
                THRESHOLD,
                trainingData,
                remark == null,
                Map.of(),
                List.of(
                        limit,
                        "It was not taught cysts, fibroadenomas, lymph nodes, implants or clips.",
                        "It scores shape and enhancement, and says nothing about pathology."),
                null,
                cubes,
                null,
                remark);
    }
}
