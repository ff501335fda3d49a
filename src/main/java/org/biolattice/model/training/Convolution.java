package org.biolattice.model.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.AbstractBlock;
import ai.djl.nn.Parameter;
import ai.djl.nn.convolutional.Conv3d;
import ai.djl.training.ParameterStore;
import ai.djl.util.PairList;

/**
 * A 3D convolution that divides each side by its stride.
 *
 * <p>PyTorch 2.7's CPU kernels work on blocks of 16 channels. On several threads they read the unwritten rest of a
 * block that is only partly used, which gives NaN or wrong gradients. So the rest is filled with zeros here.
 */
final class Convolution extends AbstractBlock {
    private static final int BLOCK = 16;

    private final int filters;
    private final int kernel;
    private final int stride;
    private final boolean fillsInput;
    private final Parameter weight = addParameter(
            Parameter.builder().setName("weight").setType(Parameter.Type.WEIGHT).build());
    private final Parameter bias = addParameter(
            Parameter.builder().setName("bias").setType(Parameter.Type.BIAS).build());

    private Convolution(int filters, int kernel, int stride, boolean fillsInput) {
        this.filters = filters;
        this.kernel = kernel;
        this.stride = stride;
        this.fillsInput = fillsInput;
    }

    /** PyTorch reads an image's three channels as they are, and filling them would be five times the work. */
    static Convolution ofImage(int filters) {
        return new Convolution(filters, 3, 1, false);
    }

    static Convolution ofFeatures(int filters, int kernel, int stride) {
        return new Convolution(filters, kernel, stride, true);
    }

    @Override
    protected void prepare(Shape[] input) {
        weight.setShape(new Shape(filters, input[0].get(1), kernel, kernel, kernel));
        bias.setShape(new Shape(filters));
    }

    @Override
    public Shape[] getOutputShapes(Shape[] input) {
        long side = input[0].get(2) / stride;
        return new Shape[] {new Shape(input[0].get(0), filters, side, side, side)};
    }

    @Override
    protected NDList forwardInternal(
            ParameterStore store, NDList inputs, boolean training, PairList<String, Object> options) {
        NDArray input = inputs.head();
        NDManager scratch = input.getManager();
        NDArray weights = filled(store.getValue(weight, input.getDevice(), training), 0, scratch);
        NDArray biases = filled(store.getValue(bias, input.getDevice(), training), 0, scratch);
        if (fillsInput) {
            input = filled(input, 1, scratch);
            weights = filled(weights, 1, scratch);
        }
        int padding = (kernel - stride) / 2;
        NDArray output = Conv3d.conv3d(
                        input, weights, biases, new Shape(stride, stride, stride), new Shape(padding, padding, padding))
                .head();
        return new NDList(output.size(1) == filters ? output : output.get(":, :{}", filters));
    }

    private static NDArray filled(NDArray array, int axis, NDManager scratch) {
        long[] rest = array.getShape().getShape().clone();
        rest[axis] = Math.floorMod(-rest[axis], BLOCK);
        if (rest[axis] == 0) {
            return array;
        }
        NDArray whole = array.concat(scratch.zeros(new Shape(rest)), axis);
        // Otherwise a weight's copy would live as long as the weight.
        whole.attach(scratch);
        return whole;
    }
}
