package org.biolattice.cli.research;

import java.nio.file.Path;
import java.util.List;
import org.biolattice.cube.Normalisation;
import org.biolattice.cube.Recipe;
import org.biolattice.model.training.Experiment;
import org.biolattice.model.training.TrainingPlan;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code config/training.properties} sets. The defaults are the prototype's. */
public final class HyperparameterOptions {
    private static final String DEFAULT = " (default: ${DEFAULT-VALUE}).";
    private static final String AUTO = "auto";

    // Read by Settings, before options are assigned.
    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "Hyperparameters (default: config/training.properties, if it exists).")
    @Nullable
    Path file;

    @Option(names = "--epochs", paramLabel = "N", description = "Passes over the training split" + DEFAULT)
    private int epochs = TrainingPlan.PROTOTYPE.epochs();

    @Option(names = "--batch-size", paramLabel = "N", description = "Cubes in each step" + DEFAULT)
    private int batchSize = TrainingPlan.PROTOTYPE.batchSize();

    @Option(names = "--learning-rate", paramLabel = "RATE", description = "The peak of the one cycle" + DEFAULT)
    private double learningRate = TrainingPlan.PROTOTYPE.peakLearningRate();

    @Option(
            names = "--warm-up-share",
            paramLabel = "SHARE",
            description = "The part of the run in which the rate rises" + DEFAULT)
    private double warmUpShare = TrainingPlan.PROTOTYPE.warmUpShare();

    @Option(names = "--weight-decay", paramLabel = "DECAY", description = "Of AdamW" + DEFAULT)
    private double weightDecay = TrainingPlan.PROTOTYPE.weightDecay();

    @Option(
            names = "--positive-weight",
            paramLabel = "WEIGHT",
            description = "The cost of missing the second of two classes" + DEFAULT)
    private double positiveWeight = TrainingPlan.PROTOTYPE.positiveWeight();

    @Option(names = "--dropout", paramLabel = "SHARE", description = "Before the last layer" + DEFAULT)
    private double dropout = TrainingPlan.PROTOTYPE.dropout();

    @Option(
            names = "--width",
            paramLabel = "N",
            description = "Channels of the first layer; 8 trains far faster" + DEFAULT)
    private int width = TrainingPlan.PROTOTYPE.width();

    @Option(
            names = "--augment",
            arity = "1",
            paramLabel = "true|false",
            description = "Flip and turn cubes at random" + DEFAULT)
    private boolean augment = TrainingPlan.PROTOTYPE.augment();

    @Option(
            names = "--normalisation",
            paramLabel = "KIND",
            description = "per-channel, or global as the prototype did (default: per-channel).")
    Normalisation normalisation = Recipe.DEFAULT.normalisation();

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Of the splits, the first weights and the order of cubes" + DEFAULT)
    private int seed = TrainingPlan.PROTOTYPE.seed();

    @Option(
            names = "--test-share",
            paramLabel = "SHARE",
            description = "The patients kept for the final figures" + DEFAULT)
    private double testShare = 0.2;

    @Option(
            names = "--validation-share",
            paramLabel = "SHARE",
            description = "Of the others, those on whom choices are made" + DEFAULT)
    private double validationShare = 0.2;

    @Option(
            names = "--threshold",
            paramLabel = "P",
            description = "A probability, or auto to choose it on the validation split" + DEFAULT)
    private String threshold = AUTO;

    @Option(
            names = "--calibrate",
            arity = "1",
            paramLabel = "true|false",
            description = "Fit the probabilities to the validation split" + DEFAULT)
    private boolean calibrate = true;

    @Option(
            names = "--folds",
            paramLabel = "K",
            description = "Also cross-validate in K folds, outside the test split (default: none).")
    private int folds;

    Experiment experiment(Recipe recipe, List<String> classNames) {
        if (!threshold.matches(AUTO + "|\\d*\\.?\\d+")) {
            throw new IllegalArgumentException("--threshold must be auto or a probability");
        }
        var plan = new TrainingPlan(
                width,
                epochs,
                batchSize,
                learningRate,
                weightDecay,
                positiveWeight,
                seed,
                dropout,
                warmUpShare,
                augment);
        Double fixed = threshold.equals(AUTO) ? null : Double.valueOf(threshold);
        return new Experiment(plan, recipe, classNames, testShare, validationShare, fixed, calibrate, folds);
    }
}
