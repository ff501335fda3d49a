package org.biolattice.model.training;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.cube.MicroCube;
import org.biolattice.model.Engines;
import org.biolattice.model.Scorer;
import org.jspecify.annotations.Nullable;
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
import org.tensorflow.types.TFloat32;

/** Rebuilds {@link ResNet3d} as a TensorFlow graph: channels last, batch norm folded in, weights as constants. */
public final class SavedModelWriter {
    private final Ops tf;
    private final Weights weights;
    private final Map<String, Operand<TFloat32>> matrices = new HashMap<>();

    private SavedModelWriter(Ops tf, Weights weights) {
        this.tf = tf;
        this.weights = weights;
    }

    /** The signature takes {@code cube} as [batch, 3, size, size, size], and gives {@code logit} and {@code evidence}. */
    public static void write(Weights weights, int cubeSize, Path folder) throws IOException {
        Engines.tensorFlow();
        Files.createDirectories(folder);
        try (var graph = new Graph()) {
            Ops tf = Ops.create(graph);
            Operand<TFloat32> cube = tf.withName("cube")
                    .placeholder(
                            TFloat32.class,
                            Placeholder.shape(Shape.of(-1, MicroCube.CHANNELS, cubeSize, cubeSize, cubeSize)));
            var writer = new SavedModelWriter(tf, weights);
            Operand<TFloat32> features = writer.features(cube);
            Operand<TFloat32> hidden = writer.hidden(features, cubeSize);
            Operand<TFloat32> logit = tf.withName("logit").identity(writer.dense(hidden, "clasificador.5"));
            Operand<TFloat32> evidence =
                    tf.withName(Scorer.EVIDENCE).identity(writer.evidence(features, hidden, cubeSize / 4));
            try (var session = new Session(graph)) {
                Signature signature = Signature.builder()
                        .input("cube", cube)
                        .output("logit", logit)
                        .output(Scorer.EVIDENCE, evidence)
                        .build();
                SavedModelBundle.exporter(folder.toString())
                        .withFunction(SessionFunction.create(signature, session))
                        .export();
            }
        }
    }

    private Operand<TFloat32> features(Operand<TFloat32> cube) {
        Operand<TFloat32> x = tf.linalg.transpose(cube, tf.array(0, 2, 3, 4, 1));
        x = tf.nn.relu(convolution(x, "prep.0", "prep.1", 1));
        for (int stage = 1; stage <= 2; stage++) {
            String name = "capa" + stage;
            Operand<TFloat32> main = tf.nn.relu(convolution(x, name + ".conv.0", name + ".conv.1", 1));
            main = convolution(main, name + ".conv.3", name + ".conv.4", 1);
            x = tf.nn.relu(tf.math.add(main, convolution(x, name + ".shortcut.0", name + ".shortcut.1", 1)));
            x = convolution(x, "pool" + stage, null, 2);
        }
        return x;
    }

    private Operand<TFloat32> hidden(Operand<TFloat32> features, int cubeSize) {
        List<Long> window = spatial(ResNet3d.poolWindow(cubeSize));
        // The first dense layer expects PyTorch's flattening, channels first.
        Operand<TFloat32> pooled =
                tf.linalg.transpose(tf.nn.avgPool3d(features, window, window, "VALID"), tf.array(0, 4, 1, 2, 3));
        return tf.nn.relu(dense(
                tf.reshape(
                        pooled,
                        tf.array(-1, weights.get("clasificador.2.weight").shape()[1])),
                "clasificador.2"));
    }

    /**
     * Grad-CAM for each logit, as [batch, logits, side, side, side]. The head weighs each octant of the cube in its own
     * way, so each keeps its own gradient: their average would call a mass's far edge evidence against it. Between the
     * features and a logit lie only pooling and two dense layers, so no backward pass is needed.
     */
    private Operand<TFloat32> evidence(Operand<TFloat32> features, Operand<TFloat32> hidden, long side) {
        Weights.Tensor first = weights.get("clasificador.2.weight");
        Weights.Tensor second = weights.get("clasificador.5.weight");
        long channels = first.shape()[1] / 8;
        long logits = second.shape()[0];
        long half = side / 2;
        Operand<TFloat32> byUnit = tf.math.mul(
                tf.expandDims(tf.math.sign(hidden), tf.constant(1)), constant(second.values(), second.shape()));
        Operand<TFloat32> gradients = tf.linalg.transpose(
                tf.reshape(
                        tf.linalg.matMul(tf.reshape(byUnit, tf.array(-1, first.shape()[0])), matrix("clasificador.2")),
                        tf.array(-1, logits, channels, 8)),
                tf.array(0, 3, 2, 1));
        // What a feature shows at most places is a bias and no evidence.
        Operand<TFloat32> byPlace = tf.reshape(features, tf.array(-1, side * side * side, channels));
        Operand<TFloat32> usual = tf.nn.nthElement(
                tf.linalg.transpose(byPlace, tf.array(0, 2, 1)), tf.constant((int) (side * side * side / 2)));
        Operand<TFloat32> unusual = tf.reshape(
                tf.math.sub(byPlace, tf.expandDims(usual, tf.constant(1))),
                tf.array(-1, 2, half, 2, half, 2, half, channels));
        Operand<TFloat32> byOctant = tf.reshape(
                tf.linalg.transpose(unusual, tf.array(0, 1, 3, 5, 2, 4, 6, 7)),
                tf.array(-1, 8, half * half * half, channels));
        Operand<TFloat32> shares = tf.reshape(
                tf.train.batchMatMul(byOctant, gradients, TFloat32.class),
                tf.array(-1, 2, 2, 2, half, half, half, logits));
        return tf.reshape(
                tf.linalg.transpose(shares, tf.array(0, 7, 1, 4, 2, 5, 3, 6)), tf.array(-1, logits, side, side, side));
    }

    /** A dense layer's weights, which the graph holds only once. */
    private Operand<TFloat32> matrix(String layer) {
        Weights.Tensor tensor = weights.get(layer + ".weight");
        return matrices.computeIfAbsent(layer, name -> constant(tensor.values(), tensor.shape()));
    }

    private Operand<TFloat32> convolution(Operand<TFloat32> input, String name, @Nullable String norm, int stride) {
        Weights.Tensor kernel = weights.get(name + ".weight");
        int outputs = (int) kernel.shape()[0];
        int inputs = (int) kernel.shape()[1];
        int side = (int) kernel.shape()[2];
        int taps = side * side * side;
        float[] folded = new float[kernel.values().length];
        float[] bias = weights.get(name + ".bias").values().clone();
        for (int out = 0; out < outputs; out++) {
            double scale = 1;
            if (norm != null) {
                scale = value(norm + ".weight", out)
                        / Math.sqrt(value(norm + ".running_var", out) + ResNet3d.BATCH_NORM_EPSILON);
                bias[out] =
                        (float) ((bias[out] - value(norm + ".running_mean", out)) * scale + value(norm + ".bias", out));
            }
            for (int in = 0; in < inputs; in++) {
                for (int tap = 0; tap < taps; tap++) {
                    folded[(tap * inputs + in) * outputs + out] =
                            (float) (kernel.values()[(out * inputs + in) * taps + tap] * scale);
                }
            }
        }
        Operand<TFloat32> filter = constant(folded, side, side, side, inputs, outputs);
        return tf.nn.biasAdd(
                tf.nn.conv3d(input, filter, spatial(stride), stride == 1 ? "SAME" : "VALID"), tf.constant(bias));
    }

    private Operand<TFloat32> dense(Operand<TFloat32> input, String name) {
        Operand<TFloat32> transposed = tf.linalg.transpose(matrix(name), tf.array(1, 0));
        return tf.nn.biasAdd(
                tf.linalg.matMul(input, transposed),
                tf.constant(weights.get(name + ".bias").values()));
    }

    private Operand<TFloat32> constant(float[] values, long... shape) {
        return tf.constant(Shape.of(shape), DataBuffers.of(values, true, false));
    }

    private double value(String tensor, int index) {
        return weights.get(tensor).values()[index];
    }

    private static List<Long> spatial(long step) {
        return List.of(1L, step, step, step, 1L);
    }
}
