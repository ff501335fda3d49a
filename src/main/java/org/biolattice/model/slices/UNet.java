package org.biolattice.model.slices;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.biolattice.model.training.Weights;

/**
 * The design that training and inference share. Each level halves the pixels, and adds its own features to those that come back
 * from below, which costs half as much as joining them.
 *
 * @param widths the channels of each level; multiples of 16, which PyTorch's CPU kernels need
 */
public record UNet(int inputs, int classes, List<Integer> widths) {
    /** What an engine provides. A layer's weights go by its name. */
    interface Layers<T> {
        T convolved(T input, String layer);

        T rectified(T input);

        T halved(T input);

        /** Doubles the first in size, and adds the second. */
        T merged(T coarse, T fine);
    }

    /** He's initialisation. The last layer starts small, so that no class is favoured. */
    public Weights untrained(long seed) {
        var random = new Random(seed);
        Map<String, Weights.Tensor> tensors = new LinkedHashMap<>();
        shapes().forEach((layer, shape) -> {
            long fanIn = shape[1] * shape[2] * shape[3];
            double deviation = Math.sqrt((layer.equals("head") ? 0.1 : layer.startsWith("narrow") ? 0.5 : 2.0) / fanIn);
            float[] values = new float[(int) (shape[0] * fanIn)];
            IntStream.range(0, values.length).forEach(i -> values[i] = (float) (deviation * random.nextGaussian()));
            tensors.put(layer + ".weight", new Weights.Tensor(shape, values));
            tensors.put(layer + ".bias", new Weights.Tensor(new long[] {shape[0]}, new float[(int) shape[0]]));
        });
        return new Weights(tensors);
    }

    boolean fits(Weights weights) {
        return untrained(0).tensors().entrySet().stream().allMatch(wanted -> {
            Weights.Tensor given = weights.tensors().get(wanted.getKey());
            return given != null
                    && Arrays.equals(given.shape(), wanted.getValue().shape());
        });
    }

    /** A slice's sides must be multiples of this. */
    int stride() {
        return 1 << (widths.size() - 1);
    }

    /** The logits. */
    <T> T apply(T input, Layers<T> layers) {
        List<T> skips = new ArrayList<>();
        T features = input;
        for (int level = 0; level < widths.size(); level++) {
            features =
                    layers.rectified(layers.convolved(level == 0 ? features : layers.halved(features), "down" + level));
            if (level >= 2) {
                features = layers.rectified(layers.convolved(features, "again" + level));
            }
            skips.add(features);
        }
        for (int level = widths.size() - 2; level >= 0; level--) {
            T merged = layers.merged(layers.convolved(features, "narrow" + level), skips.get(level));
            features = layers.rectified(layers.convolved(merged, "up" + level));
        }
        return layers.convolved(features, "head");
    }

    private Map<String, long[]> shapes() {
        Map<String, long[]> shapes = new LinkedHashMap<>();
        for (int level = 0; level < widths.size(); level++) {
            int width = widths.get(level);
            shapes.put("down" + level, new long[] {width, level == 0 ? inputs : widths.get(level - 1), 3, 3});
            if (level >= 2) {
                shapes.put("again" + level, new long[] {width, width, 3, 3});
            }
            if (level + 1 < widths.size()) {
                shapes.put("narrow" + level, new long[] {width, widths.get(level + 1), 1, 1});
                shapes.put("up" + level, new long[] {width, width, 3, 3});
            }
        }
        shapes.put("head", new long[] {classes, widths.get(0), 1, 1});
        return shapes;
    }
}
