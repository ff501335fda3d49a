package org.biolattice.cohort;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.biolattice.cube.MicroCube;
import org.biolattice.volume.Sample;
import org.jspecify.annotations.Nullable;

/** What anyone could measure without a network: a lesion's size, and how strongly and how evenly it enhances. */
final class SimpleMeasures {

    static final List<String> NAMES = List.of(
            "log box volume",
            "log longest side",
            "enhancing share",
            "mean enhancement",
            "peak enhancement",
            "spread of enhancement",
            "heterogeneity");

    private SimpleMeasures() {}

    /** The sizes are missing where no manifest gives the box. The others are of the voxels that reach half of the cube's peak. */
    static double[] of(MicroCube cube, Manifest.@Nullable Box box) {
        double[] sides = box == null
                ? new double[] {Double.NaN}
                : IntStream.range(0, 3)
                        .mapToDouble(axis -> box.max()[axis] - box.min()[axis])
                        .toArray();
        float[] post = cube.channel(0);
        float[] variance = cube.channel(1);
        float[] rise = cube.channel(2);
        double peak = Sample.of(IntStream.range(0, rise.length).mapToDouble(i -> rise[i]))
                .percentile(99);
        int[] enhancing =
                IntStream.range(0, rise.length).filter(i -> rise[i] >= peak / 2).toArray();
        ToDoubleFunction<IntToDoubleFunction> mean =
                value -> Arrays.stream(enhancing).mapToDouble(value).average().orElse(Double.NaN);
        double signal = mean.applyAsDouble(i -> post[i]);
        double meanRise = mean.applyAsDouble(i -> rise[i]);
        return new double[] {
            Arrays.stream(sides).map(Math::log).sum(),
            Math.log(Arrays.stream(sides).max().orElseThrow()),
            (double) enhancing.length / rise.length,
            meanRise / signal,
            peak / signal,
            Math.sqrt(mean.applyAsDouble(i -> Math.pow(rise[i] - meanRise, 2))) / meanRise,
            Math.sqrt(mean.applyAsDouble(i -> variance[i])) / signal
        };
    }
}
