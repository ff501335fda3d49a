package org.biolattice.model.segmenter;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The layers of a {@code PlainConvUNet}. Each list but the last has one entry for each stage.
 *
 * @param decoderBlocks from the deepest step up
 */
record Architecture(
        List<Integer> features,
        List<List<Integer>> kernels,
        List<List<Integer>> strides,
        List<Integer> encoderBlocks,
        List<Integer> decoderBlocks,
        double epsilon,
        double slope) {
    private static final String SUPPORTED = "PlainConvUNet";

    Architecture {
        int stages = features.size();
        if (stages < 2
                || Stream.of(kernels, strides, encoderBlocks).anyMatch(list -> list.size() != stages)
                || decoderBlocks.size() != stages - 1
                || Stream.of(kernels, strides)
                        .flatMap(List::stream)
                        .anyMatch(sizes -> sizes.size() != 3 || Collections.min(sizes) < 1)) {
            throw new IllegalArgumentException(
                    "its architecture does not give three kernel sizes and strides, and a count of blocks, for each stage");
        }
    }

    /** From a configuration of either the newer or the older plans. What is not supported is an {@link IllegalArgumentException}. */
    static Architecture of(JsonNode configuration) {
        return configuration.has("architecture") ? ofNewer(configuration.get("architecture")) : ofOlder(configuration);
    }

    int stages() {
        return features.size();
    }

    void requireFits(Plan plan) {
        for (int axis = 0; axis < 3; axis++) {
            int own = axis;
            if (plan.patchSize().get(axis)
                                    % strides.stream()
                                            .mapToInt(stride -> stride.get(own))
                                            .reduce(1, Math::multiplyExact)
                            != 0
                    || strides.get(0).get(axis) != 1) {
                throw new IllegalArgumentException("its patch of " + plan.patchSize() + " does not fit its strides");
            }
        }
    }

    private static Architecture ofNewer(JsonNode architecture) {
        JsonNode arguments = architecture.path("arch_kwargs");
        require("network", architecture.path("network_class_name"), SUPPORTED);
        require("convolution", arguments.path("conv_op"), "Conv3d");
        require("normalisation layer", arguments.path("norm_op"), "InstanceNorm3d");
        require("activation", arguments.path("nonlin"), "LeakyReLU");
        if (arguments.path("nonlin_first").asBoolean()
                || !arguments.at("/norm_op_kwargs/affine").asBoolean()
                || arguments.at("/norm_op_kwargs/track_running_stats").asBoolean()) {
            throw new IllegalArgumentException(
                    "nonlin_first, and an instance norm that is not affine or keeps running statistics, are not supported");
        }
        int stages = Math.min(arguments.path("n_stages").asInt(), 64);
        return new Architecture(
                each(arguments.path("features_per_stage"), stages),
                triples(arguments.path("kernel_sizes"), stages),
                triples(arguments.path("strides"), stages),
                each(arguments.path("n_conv_per_stage"), stages),
                each(arguments.path("n_conv_per_stage_decoder"), stages - 1),
                arguments.at("/norm_op_kwargs/eps").asDouble(1e-5),
                arguments.at("/nonlin_kwargs/negative_slope").asDouble(0.01));
    }

    private static Architecture ofOlder(JsonNode configuration) {
        require("network", configuration.path("UNet_class_name"), SUPPORTED);
        int stages = configuration.path("conv_kernel_sizes").size();
        return new Architecture(
                IntStream.range(0, stages)
                        .mapToObj(stage -> (int) Math.min(
                                configuration.path("UNet_base_num_features").asLong() << stage,
                                configuration.path("unet_max_num_features").asInt()))
                        .toList(),
                triples(configuration.path("conv_kernel_sizes"), stages),
                triples(configuration.path("pool_op_kernel_sizes"), stages),
                each(configuration.path("n_conv_per_stage_encoder"), stages),
                each(configuration.path("n_conv_per_stage_decoder"), stages - 1),
                1e-5,
                0.01);
    }

    private static void require(String what, JsonNode className, String supported) {
        String name = className.asText("none").replaceFirst(".*\\.", "");
        if (!name.equals(supported)) {
            throw new IllegalArgumentException(
                    "its " + what + " is " + name + ", and only " + supported + " is supported");
        }
    }

    /** One number stands for the same at each place. */
    private static List<Integer> each(JsonNode numbers, int count) {
        return numbers.isInt()
                ? Collections.nCopies(Math.max(0, count), numbers.asInt())
                : numbers.valueStream().map(JsonNode::asInt).toList();
    }

    private static List<List<Integer>> triples(JsonNode sizes, int stages) {
        return sizes.isInt()
                ? Collections.nCopies(stages, each(sizes, 3))
                : sizes.valueStream().map(stage -> each(stage, 3)).toList();
    }
}
