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
 * The network's 3D convolutions, kept clear of two faults in PyTorch 2.7's CPU kernels. They read the unwritten rest of
 * a block of channels that is only partly used. And on three threads or more, the strided kernel gives wrong gradients
 * for some channel counts, such as 48.
 */
final class Convolution extends AbstractBlock {
    private static final int CHANNEL_BLOCK = 16;
    private static final Shape ONE = new Shape(1, 1, 1);

    enum Kind {
        /** 3×3×3 over the cube, whose few channels PyTorch does not put into blocks. */
        IMAGE(3, 1),
        FEATURES(3, 1),
        POINTWISE(1, 1),
        HALVING(2, 2);

        final int kernel;
        final int stride;

        Kind(int kernel, int stride) {
            this.kernel = kernel;
            this.stride = stride;
        }
    }

    private final Kind kind;
    private final int filters;
    private final Parameter weight = addParameter(
            Parameter.builder().setName("weight").setType(Parameter.Type.WEIGHT).build());
    private final Parameter bias = addParameter(
            Parameter.builder().setName("bias").setType(Parameter.Type.BIAS).build());

    Convolution(Kind kind, int filters) {
        this.kind = kind;
        this.filters = filters;
    }

    @Override
    protected void prepare(Shape[] input) {
        weight.setShape(new Shape(filters, input[0].get(1), kind.kernel, kind.kernel, kind.kernel));
        bias.setShape(new Shape(filters));
    }

    @Override
    public Shape[] getOutputShapes(Shape[] input) {
        long side = input[0].get(2) / kind.stride;
        return new Shape[] {new Shape(input[0].get(0), filters, side, side, side)};
    }

    @Override
    protected NDList forwardInternal(
            ParameterStore store, NDList inputs, boolean training, PairList<String, Object> options) {
        NDArray input = inputs.head();
        NDArray weights = borrowed(store.getValue(weight, input.getDevice(), training), input.getManager());
        NDArray biases = borrowed(store.getValue(bias, input.getDevice(), training), input.getManager());
        return new NDList(
                switch (kind) {
                    case IMAGE -> sliding(input, weights, biases);
                    case FEATURES -> sliding(inWholeBlocks(input, 1), inWholeBlocks(weights, 1), biases);
                    case POINTWISE, HALVING -> tiling(input, weights, biases);
                });
    }

    private NDArray sliding(NDArray input, NDArray weights, NDArray biases) {
        NDArray output = Conv3d.conv3d(input, inWholeBlocks(weights, 0), inWholeBlocks(biases, 0), ONE, ONE)
                .head();
        return output.size(1) == filters ? output : output.get(":, :{}", filters);
    }

    /** Patches that do not overlap make one matrix product. */
    private NDArray tiling(NDArray input, NDArray weights, NDArray biases) {
        long batch = input.size(0);
        long side = input.size(2) / kind.stride;
        NDArray patches = input.reshape(batch, -1, side, kind.kernel, side, kind.kernel, side, kind.kernel)
                .transpose(0, 1, 3, 5, 7, 2, 4, 6)
                .reshape(batch, -1, side * side * side);
        return weights.reshape(1, filters, -1)
                .matMul(patches)
                .add(biases.reshape(filters, 1))
                .reshape(batch, filters, side, side, side);
    }

    private static NDArray inWholeBlocks(NDArray array, int axis) {
        long[] rest = array.getShape().getShape().clone();
        rest[axis] = Math.floorMod(-rest[axis], CHANNEL_BLOCK);
        return rest[axis] == 0 ? array : array.concat(array.getManager().zeros(new Shape(rest)), axis);
    }

    /** A view, so that what is made from a parameter is freed with the step and not with the network. */
    private static NDArray borrowed(NDArray parameter, NDManager step) {
        NDArray view = parameter.reshape(parameter.getShape());
        view.attach(step);
        return view;
    }
}
