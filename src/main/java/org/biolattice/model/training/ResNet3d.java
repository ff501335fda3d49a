package org.biolattice.model.training;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import ai.djl.nn.Block;
import ai.djl.nn.Blocks;
import ai.djl.nn.LambdaBlock;
import ai.djl.nn.ParallelBlock;
import ai.djl.nn.Parameter;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import ai.djl.nn.norm.BatchNorm;
import ai.djl.nn.norm.Dropout;
import ai.djl.nn.pooling.Pool;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.biolattice.model.training.Convolution.Kind;

/** The prototype's 3D ResNet as DJL blocks. Layers carry the names that they have in its weight files. */
final class ResNet3d {
    static final float BATCH_NORM_EPSILON = 1e-5f;

    private static final Map<String, String> PARAMETER_NAMES =
            Map.of("gamma", "weight", "beta", "bias", "runningMean", "running_mean", "runningVar", "running_var");

    private final Map<String, Block> layers = new LinkedHashMap<>();
    private final SequentialBlock block = new SequentialBlock();

    ResNet3d(int width, int cubeSize, int logits, double dropout) {
        block.add(normalised("prep.0", "prep.1", Kind.IMAGE, width)).add(Activation::relu);
        for (int stage = 1; stage <= 2; stage++) {
            int channels = width << stage;
            block.add(residual("capa" + stage, channels));
            block.add(named("pool" + stage, new Convolution(Kind.HALVING, channels)));
        }
        block.add(averagePool(cubic(poolWindow(cubeSize))))
                .add(Blocks.batchFlattenBlock())
                .add(named(
                        "clasificador.2", Linear.builder().setUnits(8L * width).build()))
                .add(Activation::relu)
                .add(Dropout.builder().optRate((float) dropout).build())
                .add(named("clasificador.5", Linear.builder().setUnits(logits).build()));
    }

    /** Two halvings and this pooling leave two cells along each axis. */
    static int poolWindow(int cubeSize) {
        if (cubeSize % 8 != 0) {
            throw new IllegalArgumentException("the network needs a cube whose size is a multiple of 8");
        }
        return cubeSize / 8;
    }

    Block block() {
        return block;
    }

    /** Every weight and running statistic, by name. */
    Map<String, Parameter> parameters() {
        Map<String, Parameter> named = new LinkedHashMap<>();
        layers.forEach((layer, part) -> part.getDirectParameters()
                .forEach(parameter -> named.put(
                        layer + "." + PARAMETER_NAMES.getOrDefault(parameter.getKey(), parameter.getKey()),
                        parameter.getValue())));
        return named;
    }

    private Block residual(String name, int channels) {
        Block main = new SequentialBlock()
                .add(normalised(name + ".conv.0", name + ".conv.1", Kind.FEATURES, channels))
                .add(Activation::relu)
                .add(normalised(name + ".conv.3", name + ".conv.4", Kind.FEATURES, channels));
        Block shortcut = normalised(name + ".shortcut.0", name + ".shortcut.1", Kind.POINTWISE, channels);
        return new ParallelBlock(
                paths -> new NDList(
                        Activation.relu(paths.get(0).head().add(paths.get(1).head()))),
                List.of(main, shortcut));
    }

    private Block normalised(String convolution, String norm, Kind kind, int channels) {
        return new SequentialBlock()
                .add(named(convolution, new Convolution(kind, channels)))
                .add(named(
                        norm, BatchNorm.builder().optEpsilon(BATCH_NORM_EPSILON).build()));
    }

    /** DJL's own block finds its shape by running on the default engine, which may be TensorFlow and lack the step. */
    private static Block averagePool(Shape window) {
        return new LambdaBlock(
                input -> new NDList(Pool.avgPool3d(input.head(), window, window, cubic(0), false, true))) {
            @Override
            public Shape[] getOutputShapes(Shape[] input) {
                return new Shape[] {input[0].slice(0, 2).addAll(cubic(2))};
            }
        };
    }

    private Block named(String name, Block layer) {
        layers.put(name, layer);
        return layer;
    }

    private static Shape cubic(int side) {
        return new Shape(side, side, side);
    }
}
