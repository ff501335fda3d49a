package org.biolattice.model.slices;

import static java.util.Objects.requireNonNull;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import ai.djl.nn.convolutional.Conv2d;
import ai.djl.nn.pooling.Pool;
import ai.djl.training.GradientCollector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.biolattice.model.Engines;
import org.biolattice.model.training.AdamW;
import org.biolattice.model.training.Weights;
import org.biolattice.volume.Volume;

/**
 * Trains a {@link UNet} on PyTorch, with AdamW and weighted cross-entropy. Each tile follows from its number alone, so a resumed
 * run ends as an unbroken one would.
 *
 * @param side of a tile in pixels; a smaller one is padded
 */
public record SliceTrainer(UNet design, int side, int batch, int steps, double learningRate) {
    private static final int STEPS_BETWEEN_CHECKPOINTS = 100;
    private static final double WEIGHT_DECAY = 0.02;
    private static final double WARM_UP_SHARE = 0.05;
    private static final String STEPS_DONE = "steps";
    private static final Shape ONE = new Shape(1, 1);
    private static final Shape TWO = new Shape(2, 2);

    /** One slice to learn from. A target is a class's share of each pixel, times the weight of that pixel. */
    public record Tile(List<Volume> inputs, List<Volume> targets) {}

    /** Told after each step. */
    public interface Listener {
        void stepped(int done, double loss);
    }

    public Weights train(Weights start, LongFunction<Tile> tiles, Path checkpoint, Listener listener)
            throws IOException {
        Weights saved = Files.exists(checkpoint) ? Weights.read(Files.readAllBytes(checkpoint)) : start;
        int done = saved.tensors().containsKey(STEPS_DONE)
                ? (int) saved.get(STEPS_DONE).values()[0]
                : 0;
        Engine engine = Engines.pyTorch();
        try (NDManager arrays = engine.newBaseManager(Device.cpu())) {
            Map<String, NDArray> weights = new LinkedHashMap<>();
            for (String name : start.tensors().keySet()) {
                NDArray weight = arrays.create(
                        saved.get(name).values(), new Shape(saved.get(name).shape()));
                weight.setRequiresGradient(true);
                weights.put(name, weight);
            }
            var optimiser = new AdamW(weights, WEIGHT_DECAY);
            if (done > 0) {
                optimiser
                        .moments()
                        .forEach((name, moment) -> moment.set(saved.get(name).values()));
            }
            while (done < steps) {
                try (NDManager scratch = arrays.newSubManager()) {
                    NDArray loss;
                    try (GradientCollector gradients = engine.newGradientCollector()) {
                        loss = loss(tiles, (long) done * batch, new Layers(weights, scratch));
                        gradients.backward(loss);
                    }
                    optimiser.step(++done, rateAt(done), scratch);
                    listener.stepped(done, loss.getFloat());
                }
                if (done % STEPS_BETWEEN_CHECKPOINTS == 0 || done == steps) {
                    Map<String, Weights.Tensor> state = copyOf(weights);
                    state.putAll(copyOf(optimiser.moments()));
                    state.put(STEPS_DONE, new Weights.Tensor(new long[] {1}, new float[] {done}));
                    new Weights(state).write(checkpoint);
                }
            }
            return new Weights(copyOf(weights));
        }
    }

    /** It rises, stays, and falls to nothing over the second half. */
    private double rateAt(int step) {
        double share = (step - 0.5) / steps;
        return learningRate * Math.min(1, Math.min(share / WARM_UP_SHARE, 2 * (1 - share)));
    }

    private NDArray loss(LongFunction<Tile> tiles, long first, Layers layers) {
        int classes = design.classes();
        float[] inputs = new float[batch * side * side * design.inputs()];
        float[] targets = new float[batch * classes * side * side];
        IntStream.range(0, batch).parallel().forEach(place -> {
            Tile tile = tiles.apply(first + place);
            SliceNetwork.interleave(tile.inputs, 0, side, side, inputs, place);
            for (int label = 0; label < classes; label++) {
                Volume target = tile.targets.get(label);
                int width = target.grid().nx();
                for (int y = 0; y < target.grid().ny(); y++) {
                    System.arraycopy(
                            target.voxels(), y * width, targets, ((place * classes + label) * side + y) * side, width);
                }
            }
        });
        // With the channels last in memory, PyTorch's convolutions need not reorder them.
        NDArray slices = layers.scratch
                .create(inputs, new Shape(batch, side, side, design.inputs()))
                .transpose(0, 3, 1, 2);
        NDArray wanted = layers.scratch.create(targets, new Shape(batch, classes, side, side));
        return design.apply(slices, layers).logSoftmax(1).mul(wanted).sum().div(-batch * side * side);
    }

    private static Map<String, Weights.Tensor> copyOf(Map<String, NDArray> arrays) {
        Map<String, Weights.Tensor> tensors = new LinkedHashMap<>();
        arrays.forEach((name, array) ->
                tensors.put(name, new Weights.Tensor(array.getShape().getShape(), array.toFloatArray())));
        return tensors;
    }

    private record Layers(Map<String, NDArray> weights, NDManager scratch) implements UNet.Layers<NDArray> {
        @Override
        public NDArray convolved(NDArray input, String layer) {
            NDArray kernel = requireNonNull(weights.get(layer + ".weight"));
            long padding = kernel.size(2) / 2;
            return Conv2d.conv2d(input, kernel, weights.get(layer + ".bias"), ONE, new Shape(padding, padding))
                    .head();
        }

        @Override
        public NDArray rectified(NDArray input) {
            return Activation.relu(input);
        }

        @Override
        public NDArray halved(NDArray input) {
            return Pool.maxPool2d(input, TWO, TWO, new Shape(0, 0), false);
        }

        @Override
        public NDArray merged(NDArray coarse, NDArray fine) {
            return coarse.getNDArrayInternal()
                    .interpolation(new long[] {fine.size(2), fine.size(3)}, 0, false)
                    .add(fine);
        }
    }
}
