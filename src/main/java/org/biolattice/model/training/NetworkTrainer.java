package org.biolattice.model.training;

import ai.djl.Device;
import ai.djl.Model;
import ai.djl.engine.Engine;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import ai.djl.nn.Parameter;
import ai.djl.training.DefaultTrainingConfig;
import ai.djl.training.GradientCollector;
import ai.djl.training.Trainer;
import ai.djl.training.initializer.XavierInitializer;
import ai.djl.training.loss.Loss;
import ai.djl.training.optimizer.Optimizer;
import ai.djl.training.tracker.Tracker;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.Engines;
import org.biolattice.model.ModelException;

/** Trains a fresh {@link ResNet3d} with AdamW, an epoch at a time. */
public final class NetworkTrainer implements AutoCloseable {
    private final TrainingPlan plan;
    private final Recipe recipe;
    private final List<LabelledCube> examples;
    private final ResNet3d network;
    private final Model model;
    private final Trainer trainer;
    private final Random random;

    public NetworkTrainer(TrainingPlan plan, Recipe recipe, List<LabelledCube> examples) throws ModelException {
        this.plan = plan;
        this.recipe = recipe;
        this.examples = new ArrayList<>(examples);
        this.random = new Random(plan.seed());
        Engine engine = Engines.pyTorch();
        engine.setRandomSeed(plan.seed());
        network = new ResNet3d(plan.width(), recipe.size());
        model = engine.newModel("resnet", Device.cpu());
        model.setBlock(network.block());
        double steps = Math.ceil((double) examples.size() / plan.batchSize()) * plan.epochs();
        Tracker schedule = step -> (float) plan.learningRate(step / steps);
        // A magnitude of 1 over the fan-in is PyTorch's default, which the prototype trained from.
        var initializer =
                new XavierInitializer(XavierInitializer.RandomType.UNIFORM, XavierInitializer.FactorType.IN, 1);
        trainer = model.newTrainer(new DefaultTrainingConfig(Loss.sigmoidBinaryCrossEntropyLoss())
                .optOptimizer(Optimizer.adamW()
                        .optLearningRateTracker(schedule)
                        .optWeightDecays((float) plan.weightDecay())
                        .build())
                .optInitializer(initializer, Parameter.Type.WEIGHT)
                .optDevices(new Device[] {Device.cpu()}));
        trainer.initialize(shape(plan.batchSize()));
    }

    /** One pass over the examples, shuffled and augmented. Returns the mean loss. */
    public double trainEpoch() {
        Collections.shuffle(examples, random);
        double total = 0;
        for (int first = 0; first < examples.size(); first += plan.batchSize()) {
            List<LabelledCube> batch = examples.subList(first, Math.min(examples.size(), first + plan.batchSize()));
            total += step(batch) * batch.size();
        }
        return total / examples.size();
    }

    /** With the weights as they stand. */
    public double logit(MicroCube cube) {
        try (NDManager arrays = trainer.getManager().newSubManager()) {
            return trainer.evaluate(input(arrays, List.of(cube))).head().toFloatArray()[0];
        }
    }

    public Weights weights() {
        return network.weights();
    }

    @Override
    public void close() {
        trainer.close();
        model.close();
    }

    private double step(List<LabelledCube> batch) {
        float[] signs = new float[batch.size()];
        float[] costs = new float[batch.size()];
        for (int i = 0; i < signs.length; i++) {
            signs[i] = batch.get(i).positive() ? -1 : 1;
            costs[i] = batch.get(i).positive() ? (float) plan.positiveWeight() : 1;
        }
        try (NDManager arrays = trainer.getManager().newSubManager()) {
            NDArray loss;
            try (GradientCollector gradients = trainer.newGradientCollector()) {
                NDArray logits = trainer.forward(input(
                                arrays,
                                batch.stream()
                                        .map(example -> augmented(example.cube()))
                                        .toList()))
                        .head();
                // Binary cross-entropy is softplus(-logit) for a positive and softplus(logit) for a negative.
                loss = Activation.softPlus(logits.reshape(-1).mul(arrays.create(signs)))
                        .mul(arrays.create(costs))
                        .mean();
                gradients.backward(loss);
            }
            trainer.step();
            return loss.getFloat();
        }
    }

    /** A random flip of the row axis and quarter turns in the axial plane: together, the square's eight symmetries. */
    private MicroCube augmented(MicroCube cube) {
        int size = cube.size();
        boolean transpose = random.nextBoolean();
        boolean flipRows = random.nextBoolean();
        boolean flipColumns = random.nextBoolean();
        float[] values = new float[cube.values().length];
        for (int i = 0; i < values.length; i++) {
            int column = flipColumns ? size - 1 - i % size : i % size;
            int row = flipRows ? size - 1 - i / size % size : i / size % size;
            values[i] = cube.values()[i - i % (size * size) + (transpose ? column * size + row : row * size + column)];
        }
        return new MicroCube(size, values);
    }

    private NDList input(NDManager arrays, List<MicroCube> cubes) {
        FloatBuffer values = FloatBuffer.allocate((int) shape(cubes.size()).size());
        cubes.forEach(cube -> values.put(recipe.normalisation().apply(cube)));
        return new NDList(arrays.create(values.array(), shape(cubes.size())));
    }

    private Shape shape(int batchSize) {
        return new Shape(batchSize, MicroCube.CHANNELS, recipe.size(), recipe.size(), recipe.size());
    }
}
