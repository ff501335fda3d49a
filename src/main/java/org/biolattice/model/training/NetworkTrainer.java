package org.biolattice.model.training;

import static java.util.Objects.requireNonNull;

import ai.djl.Device;
import ai.djl.Model;
import ai.djl.engine.Engine;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Parameter;
import ai.djl.training.DefaultTrainingConfig;
import ai.djl.training.GradientCollector;
import ai.djl.training.Trainer;
import ai.djl.training.initializer.XavierInitializer;
import ai.djl.training.loss.Loss;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.cube.Recipe;
import org.biolattice.model.Engines;
import org.biolattice.model.ModelCard;
import org.biolattice.model.ModelException;
import org.biolattice.model.Processor;

/** Trains a {@link ResNet3d} with AdamW, an epoch at a time. */
public final class NetworkTrainer implements AutoCloseable {
    private final TrainingPlan plan;
    private final Recipe recipe;
    private final List<? extends Example> examples;
    private final double[] costs;
    private final Engine engine;
    private final ResNet3d network;
    private final Model model;
    private final Trainer trainer;
    private final AdamW optimiser;
    private int epochsDone;

    /** For two classes. */
    public NetworkTrainer(TrainingPlan plan, Recipe recipe, List<? extends Example> examples) throws ModelException {
        this(plan, recipe, examples, 2, Processor.AUTO);
    }

    NetworkTrainer(
            TrainingPlan plan, Recipe recipe, List<? extends Example> examples, int classCount, Processor processor)
            throws ModelException {
        this.plan = plan;
        this.recipe = recipe;
        this.examples = List.copyOf(examples);
        costs = plan.costs(examples, classCount);
        engine = Engines.pyTorch();
        Device device = processor.on(engine);
        engine.setRandomSeed(plan.seed());
        network = new ResNet3d(plan.width(), recipe.size(), ModelCard.logitsFor(classCount), plan.dropout());
        model = engine.newModel("resnet", device);
        model.setBlock(network.block());
        // A magnitude of 1 over the fan-in is PyTorch's default, which the prototype trained from.
        var initializer =
                new XavierInitializer(XavierInitializer.RandomType.UNIFORM, XavierInitializer.FactorType.IN, 1);
        trainer = model.newTrainer(new DefaultTrainingConfig(Loss.softmaxCrossEntropyLoss())
                .optInitializer(initializer, Parameter.Type.WEIGHT)
                .optDevices(new Device[] {device}));
        trainer.initialize(shape(plan.batchSize()));
        optimiser = new AdamW(weightArrays(), plan.weightDecay());
    }

    /** One pass over the examples, shuffled and augmented. Returns the mean loss. */
    public double trainEpoch() {
        return trainEpoch(loss -> {});
    }

    /** The listener hears the epoch's mean loss so far after each step. */
    double trainEpoch(DoubleConsumer listener) {
        // Each epoch has a seed of its own, so a resumed run goes on just as an unbroken one would.
        var random = new Random(new SplittableRandom(((long) plan.seed() << 32) + epochsDone).nextLong());
        engine.setRandomSeed(random.nextInt(Integer.MAX_VALUE));
        List<Example> shuffled = new ArrayList<>(examples);
        Collections.shuffle(shuffled, random);
        double total = 0;
        for (int step = 0; step < stepsPerEpoch(); step++) {
            int end = Math.min(shuffled.size(), (step + 1) * plan.batchSize());
            List<Example> batch = shuffled.subList(step * plan.batchSize(), end);
            total += step(epochsDone * stepsPerEpoch() + step, batch, random) * batch.size();
            listener.accept(total / end);
        }
        epochsDone++;
        return total / examples.size();
    }

    /** Of a network for two classes, with the weights as they stand. */
    public double logit(MicroCube cube) {
        return logits(cube)[0];
    }

    double[] logits(MicroCube cube) {
        try (NDManager arrays = trainer.getManager().newSubManager()) {
            float[] logits =
                    trainer.evaluate(input(arrays, List.of(cube))).head().toFloatArray();
            return IntStream.range(0, logits.length).mapToDouble(i -> logits[i]).toArray();
        }
    }

    /** The mean of the loss that training lowers. */
    double loss(List<? extends Example> unseen) {
        double total = 0;
        for (Example example : unseen) {
            try (NDManager arrays = trainer.getManager().newSubManager()) {
                NDList logits = trainer.evaluate(input(arrays, List.of(example.cube())));
                total += loss(logits.head(), List.of(example), arrays).getFloat();
            }
        }
        return total / unseen.size();
    }

    /** A copy of the current weights. */
    public Weights weights() {
        return copyOf(weightArrays());
    }

    /** A copy of the weights and the optimiser's moments: all that {@link #restore} needs to go on. */
    Weights state() {
        return copyOf(stateArrays());
    }

    /** Takes weights alone, or a whole state. */
    void restore(Weights saved, int epochs) {
        Map<String, NDArray> arrays = stateArrays();
        try (NDManager scratch = trainer.getManager().newSubManager()) {
            // In place, since the network holds these very arrays.
            saved.tensors()
                    .forEach((name, tensor) -> requireNonNull(arrays.get(name), name)
                            .muli(0)
                            .addi(scratch.create(tensor.values(), new Shape(tensor.shape()))));
        }
        epochsDone = epochs;
    }

    int stepsPerEpoch() {
        return stepsPerEpoch(plan, examples.size());
    }

    static int stepsPerEpoch(TrainingPlan plan, int examples) {
        return (examples - 1) / plan.batchSize() + 1;
    }

    @Override
    public void close() {
        trainer.close();
        model.close();
    }

    private double step(int stepsDone, List<Example> batch, Random random) {
        List<MicroCube> cubes = new ArrayList<>();
        batch.forEach(
                example -> cubes.add(example.cube().turned(plan.augment() ? random.nextInt(MicroCube.SYMMETRIES) : 0)));
        try (NDManager arrays = trainer.getManager().newSubManager()) {
            NDArray loss;
            try (GradientCollector gradients = trainer.newGradientCollector()) {
                loss = loss(trainer.forward(input(arrays, cubes)).head(), batch, arrays);
                gradients.backward(loss);
            }
            optimiser.step(
                    stepsDone + 1, plan.learningRate((double) stepsDone / stepsPerEpoch() / plan.epochs()), arrays);
            return loss.getFloat();
        }
    }

    /** Weighted cross-entropy. Setting one logit against a zero makes it the binary kind. */
    private NDArray loss(NDArray logits, List<? extends Example> batch, NDManager arrays) {
        float[] weights = new float[batch.size() * costs.length];
        for (int i = 0; i < batch.size(); i++) {
            int label = batch.get(i).label();
            weights[i * costs.length + label] = (float) (-costs[label] / batch.size());
        }
        NDArray all = costs.length == 2 ? logits.zerosLike().concat(logits, 1) : logits;
        return all.logSoftmax(1).mul(arrays.create(weights, all.getShape())).sum();
    }

    private Map<String, NDArray> weightArrays() {
        Map<String, NDArray> arrays = new LinkedHashMap<>();
        network.parameters().forEach((name, parameter) -> arrays.put(name, parameter.getArray()));
        return arrays;
    }

    private Map<String, NDArray> stateArrays() {
        Map<String, NDArray> arrays = weightArrays();
        arrays.putAll(optimiser.moments());
        return arrays;
    }

    private static Weights copyOf(Map<String, NDArray> arrays) {
        Map<String, Weights.Tensor> tensors = new LinkedHashMap<>();
        arrays.forEach((name, array) ->
                tensors.put(name, new Weights.Tensor(array.getShape().getShape(), array.toFloatArray())));
        return new Weights(tensors);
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
