package org.biolattice.model.segmenter;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.model.Engines;
import org.biolattice.model.ModelException;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.SavedModelBundle;
import org.tensorflow.Session;
import org.tensorflow.SessionFunction;
import org.tensorflow.Signature;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.ndarray.buffer.DataBuffers;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.op.nn.LeakyRelu;
import org.tensorflow.types.TFloat32;

/** Rebuilds a {@code PlainConvUNet} as a TensorFlow graph, with channels last and the weights as constants. */
final class UnetGraph {
    private final Ops tf;
    private final Architecture architecture;
    private final UnetWeights weights;

    private UnetGraph(Ops tf, Architecture architecture, UnetWeights weights) {
        this.tf = tf;
        this.architecture = architecture;
        this.weights = weights;
    }

    /** The signature takes {@code patch} as [1, channels, z, y, x], and gives {@code logits} as [1, labels, z, y, x]. */
    static void write(Architecture architecture, UnetWeights weights, SegmenterCard card, Path folder)
            throws IOException {
        Engines.tensorFlow();
        try (var graph = new Graph()) {
            Ops tf = Ops.create(graph);
            Plan plan = card.plan();
            Operand<TFloat32> patch = tf.withName("patch")
                    .placeholder(
                            TFloat32.class,
                            Placeholder.shape(
                                    Shape.of(1, card.channels().size(), plan.patch(2), plan.patch(1), plan.patch(0))));
            Operand<TFloat32> last = new UnetGraph(tf, architecture, weights)
                    .logits(
                            tf.linalg.transpose(patch, tf.array(0, 2, 3, 4, 1)),
                            card.labels().size());
            Operand<TFloat32> logits =
                    tf.withName("logits").identity(tf.linalg.transpose(last, tf.array(0, 4, 1, 2, 3)));
            weights.requireAllTaken();
            try (var session = new Session(graph)) {
                SavedModelBundle.exporter(Files.createDirectories(folder).toString())
                        .withFunction(SessionFunction.create(
                                Signature.builder()
                                        .input("patch", patch)
                                        .output("logits", logits)
                                        .build(),
                                session))
                        .export();
            }
        }
    }

    private Operand<TFloat32> logits(Operand<TFloat32> patch, int labels) throws ModelException {
        List<Operand<TFloat32>> skips = new ArrayList<>();
        Operand<TFloat32> x = patch;
        for (int stage = 0; stage < architecture.stages(); stage++) {
            for (int block = 0; block < architecture.encoderBlocks().get(stage); block++) {
                x = block(
                        x,
                        "encoder.stages." + stage + ".0.convs." + block,
                        stage,
                        block == 0 ? architecture.strides().get(stage) : List.of(1, 1, 1));
            }
            skips.add(x);
        }
        for (int step = 0; step < architecture.stages() - 1; step++) {
            int stage = architecture.stages() - 2 - step;
            var up = upsampled(
                    x,
                    "decoder.transpconvs." + step,
                    skips.get(stage),
                    architecture.strides().get(stage + 1));
            x = tf.concat(List.of(up, skips.get(stage)), tf.constant(4));
            for (int block = 0; block < architecture.decoderBlocks().get(step); block++) {
                x = block(x, "decoder.stages." + step + ".convs." + block, stage, List.of(1, 1, 1));
            }
        }
        String head = "decoder.seg_layers." + (architecture.stages() - 2);
        return tf.nn.biasAdd(
                tf.nn.conv3d(
                        x, filter(head, labels, channelsOf(x), List.of(1, 1, 1)), spatial(List.of(1, 1, 1)), "VALID"),
                vector(head + ".bias", labels));
    }

    private Operand<TFloat32> block(Operand<TFloat32> input, String name, int stage, List<Integer> stride)
            throws ModelException {
        int features = architecture.features().get(stage);
        List<Integer> kernel = architecture.kernels().get(stage);
        Operand<TFloat32> filter = filter(name + ".conv", features, channelsOf(input), kernel);
        // The norm takes the convolution's bias away again.
        weights.passOver(name + ".conv.bias");
        // With a stride, TensorFlow's own padding is lopsided, and PyTorch's is not.
        boolean same = stride.equals(List.of(1, 1, 1)) && kernel.stream().allMatch(size -> size % 2 == 1);
        int[][] padding = IntStream.range(0, 5)
                .map(axis -> axis == 0 || axis == 4 ? 0 : (kernel.get(axis - 1) - 1) / 2)
                .mapToObj(width -> new int[] {width, width})
                .toArray(int[][]::new);
        Operand<TFloat32> x = tf.nn.conv3d(
                same ? input : tf.pad(input, tf.constant(padding), tf.constant(0f)),
                filter,
                spatial(stride),
                same ? "SAME" : "VALID");
        return tf.nn.leakyRelu(
                instanceNorm(x, name + ".norm", features), LeakyRelu.alpha((float) architecture.slope()));
    }

    private Operand<TFloat32> instanceNorm(Operand<TFloat32> x, String name, int features) throws ModelException {
        Operand<TFloat32> centred = tf.nn.biasAdd(x, tf.math.neg(mean(x)));
        Operand<TFloat32> scale = tf.math.mul(
                vector(name + ".weight", features),
                tf.math.rsqrt(tf.math.add(mean(tf.math.square(centred)), tf.constant((float) architecture.epsilon()))));
        return tf.nn.biasAdd(tf.math.mul(centred, scale), vector(name + ".bias", features));
    }

    /** In two steps, since a float that sums two million voxels in one go loses its last digits. */
    private Operand<TFloat32> mean(Operand<TFloat32> x) {
        Operand<TFloat32> rows =
                tf.reshape(x, tf.array(x.shape().get(1) * x.shape().get(2), -1));
        return tf.math.mean(
                tf.reshape(tf.math.mean(rows, tf.constant(0)), tf.array(-1, channelsOf(x))), tf.constant(0));
    }

    /** PyTorch keeps a transposed convolution's weights as those of the convolution that it undoes, and so does TensorFlow. */
    private Operand<TFloat32> upsampled(
            Operand<TFloat32> input, String name, Operand<TFloat32> skip, List<Integer> stride) throws ModelException {
        Operand<TFloat32> filter = filter(name, channelsOf(input), channelsOf(skip), stride);
        Operand<TFloat32> wide = tf.nn.conv3dBackpropInput(
                tf.constant(Arrays.stream(skip.shape().asArray())
                        .mapToInt(Math::toIntExact)
                        .toArray()),
                filter,
                input,
                spatial(stride),
                "VALID");
        return weights.has(name + ".bias") ? tf.nn.biasAdd(wide, vector(name + ".bias", channelsOf(skip))) : wide;
    }

    /** From [out, in, z, y, x] to [z, y, x, in, out]. */
    private Operand<TFloat32> filter(String layer, int outputs, int inputs, List<Integer> kernel)
            throws ModelException {
        float[] stored = weights.take(layer + ".weight", outputs, inputs, kernel.get(0), kernel.get(1), kernel.get(2));
        int taps = kernel.get(0) * kernel.get(1) * kernel.get(2);
        float[] turned = new float[stored.length];
        for (int i = 0; i < stored.length; i++) {
            turned[(i % taps * inputs + i / taps % inputs) * outputs + i / taps / inputs] = stored[i];
        }
        return tf.constant(
                Shape.of(kernel.get(0), kernel.get(1), kernel.get(2), inputs, outputs),
                DataBuffers.of(turned, true, false));
    }

    private Operand<TFloat32> vector(String name, int length) throws ModelException {
        return tf.constant(weights.take(name, length));
    }

    private static int channelsOf(Operand<TFloat32> x) {
        return (int) x.shape().get(4);
    }

    private static List<Long> spatial(List<Integer> steps) {
        return Stream.of(1, steps.get(0), steps.get(1), steps.get(2), 1)
                .map(Integer::longValue)
                .toList();
    }
}
