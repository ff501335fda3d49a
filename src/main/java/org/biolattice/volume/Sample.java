package org.biolattice.volume;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Values in ascending order, for robust statistics. An empty sample gives 0 for everything. */
public final class Sample {
    /** Enough for any percentile that is asked for; a larger volume is thinned to about this. */
    private static final int ENOUGH = 200_000;

    private final double[] sorted;

    private Sample(double[] sorted) {
        this.sorted = sorted;
    }

    public static Sample of(DoubleStream values) {
        double[] sorted = values.filter(Double::isFinite).toArray();
        Arrays.sort(sorted);
        return new Sample(sorted);
    }

    /** Evenly thinned voxel indices. The step shares no factor with a row's length, so it visits every column. */
    public static IntStream thinned(Grid grid) {
        int count = grid.voxelCount();
        int step = IntStream.iterate(Math.max(1, count / ENOUGH), s -> s + 1)
                .filter(s ->
                        BigInteger.valueOf(s).gcd(BigInteger.valueOf(grid.nx())).intValue() == 1)
                .findFirst()
                .orElseThrow();
        return IntStream.range(0, (count + step - 1) / step).map(i -> i * step);
    }

    public static Sample of(Volume volume) {
        return of(thinned(volume.grid()).mapToDouble(volume::at));
    }

    /** Interpolated linearly between ranks, as NumPy does by default. */
    public double percentile(double percent) {
        if (sorted.length == 0) {
            return 0;
        }
        double rank = percent / 100 * (sorted.length - 1);
        int below = (int) rank;
        return sorted[below] + (rank - below) * (sorted[Math.min(below + 1, sorted.length - 1)] - sorted[below]);
    }

    public double median() {
        return percentile(50);
    }

    /** The standard deviation of noise, from the lower half alone, which enhancement does not reach. */
    public double lowerDeviation() {
        return median() - percentile(15.87);
    }
}
