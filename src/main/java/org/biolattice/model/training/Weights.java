package org.biolattice.model.training;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Map;
import org.biolattice.volume.NumberArray;

/** A network's tensors, under the prototype's names and in PyTorch's layout. */
public record Weights(Map<String, Tensor> tensors) {
    public record Tensor(long[] shape, float[] values) {
        static Tensor of(NumberArray array) {
            return new Tensor(Arrays.stream(array.shape()).asLongStream().toArray(), array.values());
        }
    }

    Tensor get(String name) {
        return requireNonNull(tensors.get(name), name);
    }

    /** The number of trained values, which leaves out the running statistics of batch norm. */
    public int parameterCount() {
        return tensors.entrySet().stream()
                .filter(entry -> !entry.getKey().contains("running_"))
                .mapToInt(entry -> entry.getValue().values().length)
                .sum();
    }
}
