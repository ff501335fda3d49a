package org.biolattice.model.slices;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.model.Engines;
import org.biolattice.model.ModelException;
import org.biolattice.model.training.Weights;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Volume;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.ndarray.buffer.DataBuffers;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.proto.ConfigProto;
import org.tensorflow.types.TFloat32;

/** A trained {@link UNet} on TensorFlow, which loads when it is first needed. It is too small to gain from a GPU. Thread-safe. */
public final class SliceNetwork implements AutoCloseable {
    /** Few enough for the features to stay in the processor's cache. */
    private static final int PIXELS_AT_ONCE = 40_000;

    private final UNet design;
    private final Weights weights;
    private final RecentRuns recent = new RecentRuns();
    private @Nullable Graph graph;
    private @Nullable Session session;

    public SliceNetwork(UNet design, Weights weights) throws ModelException {
        if (!design.fits(weights)) {
            throw new ModelException("its weights are not those of this version's network");
        }
        this.design = design;
        this.weights = weights;
    }

    public Weights weights() {
        return weights;
    }

    /**
     * Labels each slice of the channels, which share a grid. Returns each class's probability, from the second class on. Neither may be
     * changed afterwards, since they may be remembered.
     */
    public List<Volume> run(List<Volume> channels) throws IOException {
        return recent.answer(channels, () -> infer(channels));
    }

    private List<Volume> infer(List<Volume> channels) throws IOException {
        Grid grid = channels.get(0).grid();
        int width = padded(grid.nx());
        int height = padded(grid.ny());
        int batch = Math.max(1, PIXELS_AT_ONCE / (width * height));
        List<Volume> classes = Stream.generate(() -> new Volume(grid))
                .limit(design.classes() - 1)
                .toList();
        Session loaded = load();
        IntStream.range(0, (grid.nz() + batch - 1) / batch).parallel().forEach(part -> {
            int first = part * batch;
            int slices = Math.min(batch, grid.nz() - first);
            float[] input = new float[slices * height * width * design.inputs()];
            for (int z = 0; z < slices; z++) {
                interleave(channels, first + z, width, height, input, z);
            }
            float[] output = new float[slices * height * width * design.classes()];
            Shape shape = Shape.of(slices, height, width, design.inputs());
            try (TFloat32 given = TFloat32.tensorOf(shape, DataBuffers.of(input, true, false));
                    Result result = loaded.runner()
                            .feed("slices", given)
                            .fetch("probabilities")
                            .run()) {
                result.get(0).asRawTensor().data().asFloats().read(output);
            }
            for (int label = 1; label < design.classes(); label++) {
                float[] voxels = classes.get(label - 1).voxels();
                for (int row = 0; row < slices * grid.ny(); row++) {
                    int from = (row / grid.ny() * height + row % grid.ny()) * width * design.classes() + label;
                    int to = (first * grid.ny() + row) * grid.nx();
                    for (int x = 0; x < grid.nx(); x++) {
                        voxels[to + x] = output[from + x * design.classes()];
                    }
                }
            }
        });
        return classes;
    }

    /** Writes one slice into a batch, with channels last. Beyond its right and lower edges, the edge's values repeat. */
    static void interleave(List<Volume> channels, int z, int width, int height, float[] batch, int place) {
        Grid grid = channels.get(0).grid();
        int count = channels.size();
        int lastColumn = grid.nx() - 1;
        for (int channel = 0; channel < count; channel++) {
            float[] voxels = channels.get(channel).voxels();
            for (int y = 0; y < height; y++) {
                int from = grid.index(0, Math.min(y, grid.ny() - 1), z);
                int to = (place * height + y) * width * count + channel;
                for (int x = 0; x < width; x++) {
                    batch[to + x * count] = voxels[from + Math.min(x, lastColumn)];
                }
            }
        }
    }

    @Override
    public synchronized void close() {
        if (session != null && graph != null) {
            session.close();
            graph.close();
            session = null;
        }
    }

    private int padded(int size) {
        return (size + design.stride() - 1) / design.stride() * design.stride();
    }

    private synchronized Session load() throws ModelException {
        if (session == null) {
            Engines.tensorFlow();
            graph = new Graph();
            Ops tf = Ops.create(graph);
            Operand<TFloat32> slices = tf.withName("slices")
                    .placeholder(TFloat32.class, Placeholder.shape(Shape.of(-1, -1, -1, design.inputs())));
            tf.withName("probabilities").identity(tf.nn.softmax(design.apply(slices, new Layers(tf, weights))));
            // Each batch runs on its caller's thread: so little work is not worth sharing out.
            session = new Session(
                    graph,
                    ConfigProto.newBuilder()
                            .putDeviceCount("GPU", 0)
                            .setIntraOpParallelismThreads(1)
                            .setInterOpParallelismThreads(-1)
                            .build());
        }
        return session;
    }

    private record Layers(Ops tf, Weights weights) implements UNet.Layers<Operand<TFloat32>> {
        @Override
        public Operand<TFloat32> convolved(Operand<TFloat32> input, String layer) {
            Weights.Tensor kernel = weights.get(layer + ".weight");
            var stored = tf.constant(Shape.of(kernel.shape()), DataBuffers.of(kernel.values(), true, false));
            var filter = tf.linalg.transpose(stored, tf.array(2, 3, 1, 0));
            float[] bias = weights.get(layer + ".bias").values();
            return tf.nn.biasAdd(tf.nn.conv2d(input, filter, List.of(1L, 1L, 1L, 1L), "SAME"), tf.constant(bias));
        }

        @Override
        public Operand<TFloat32> rectified(Operand<TFloat32> input) {
            return tf.nn.relu(input);
        }

        @Override
        public Operand<TFloat32> halved(Operand<TFloat32> input) {
            return tf.nn.maxPool(input, tf.array(1, 2, 2, 1), tf.array(1, 2, 2, 1), "VALID");
        }

        @Override
        public Operand<TFloat32> merged(Operand<TFloat32> coarse, Operand<TFloat32> fine) {
            var size = tf.slice(tf.shape(fine), tf.array(1), tf.array(2));
            return tf.math.add(tf.image.resizeNearestNeighbor(coarse, size), fine);
        }
    }
}
