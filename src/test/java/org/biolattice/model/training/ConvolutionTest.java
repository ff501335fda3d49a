package org.biolattice.model.training;

import static org.assertj.core.api.Assertions.assertThat;

import ai.djl.engine.Engine;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Parameter;
import ai.djl.nn.convolutional.Conv3d;
import ai.djl.pytorch.jni.JniUtils;
import ai.djl.training.GradientCollector;
import ai.djl.training.ParameterStore;
import ai.djl.training.initializer.NormalInitializer;
import java.io.IOException;
import java.util.List;
import org.biolattice.model.Engines;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The reference is PyTorch's convolution in doubles, which its fast CPU kernels do not handle. */
class ConvolutionTest {
    /** The faults need more threads than a small machine would use. */
    private static final int THREADS = 3;

    @ParameterizedTest
    @CsvSource({
        "IMAGE, 3, 2",
        "IMAGE, 3, 32",
        "FEATURES, 2, 4",
        "FEATURES, 20, 40",
        "FEATURES, 64, 64",
        "POINTWISE, 12, 24",
        "HALVING, 48, 48",
        "HALVING, 64, 64"
    })
    void outputAndGradientsAreThoseOfAPlainConvolution(Convolution.Kind kind, int channels, int filters)
            throws IOException {
        Engine engine = Engines.pyTorch();
        engine.setRandomSeed(1);
        int usualThreads = JniUtils.getNumThreads();
        JniUtils.setNumThreads(THREADS);
        try (NDManager arrays = engine.newBaseManager();
                GradientCollector gradients = engine.newGradientCollector()) {
            NDArray input = arrays.randomNormal(new Shape(4, channels, 8, 8, 8));
            input.setRequiresGradient(true);
            var convolution = new Convolution(kind, filters);
            convolution.setInitializer(new NormalInitializer(1), parameter -> true);
            convolution.initialize(arrays, DataType.FLOAT32, input.getShape());
            List<Parameter> parameters = convolution.getParameters().values();
            List<NDArray> ours = List.of(
                    input, parameters.get(0).getArray(), parameters.get(1).getArray());
            List<NDArray> exact = ours.stream().map(ConvolutionTest::inDoubles).toList();

            NDArray output = convolution
                    .forward(new ParameterStore(arrays, false), new NDList(input), true)
                    .head();
            NDArray expected = Conv3d.conv3d(
                            exact.get(0),
                            exact.get(1),
                            exact.get(2),
                            cubic(kind.stride),
                            cubic((kind.kernel - kind.stride) / 2))
                    .head();
            gradients.backward(output.square().sum());
            gradients.backward(expected.square().sum());

            assertClose(output, expected);
            for (int i = 0; i < ours.size(); i++) {
                assertClose(ours.get(i).getGradient(), exact.get(i).getGradient());
            }
        } finally {
            JniUtils.setNumThreads(usualThreads);
        }
    }

    private static NDArray inDoubles(NDArray array) {
        NDArray copy = array.stopGradient().toType(DataType.FLOAT64, true);
        copy.setRequiresGradient(true);
        return copy;
    }

    private static void assertClose(NDArray actual, NDArray expected) {
        assertThat(actual.getShape()).isEqualTo(expected.getShape());
        assertThat(expected.sub(actual).abs().max().getDouble())
                .isLessThan(1e-4 * expected.abs().max().getDouble());
    }

    private static Shape cubic(int side) {
        return new Shape(side, side, side);
    }
}
