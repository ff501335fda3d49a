package org.biolattice.volume;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Values for robust statistics. An empty sample gives 0 for everything. */
public final class Sample {
    /** Enough for any percentile that is asked for; a larger volume is thinned to about this. */
    private static final int ENOUGH = 200_000;

    /** Sorted only as far as the percentiles asked for need. */
    private final double[] values;

    private Sample(double[] values) {
        this.values = values;
    }

    public static Sample of(DoubleStream values) {
        return new Sample(values.filter(Double::isFinite).toArray());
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
    public synchronized double percentile(double percent) {
        if (values.length == 0) {
            return 0;
        }
        double rank = percent / 100 * (values.length - 1);
        int below = (int) rank;
        moveToItsRank(below);
        double next = values[values.length - 1];
        for (int i = below + 1; i < values.length; i++) {
            next = values[i] < next ? values[i] : next;
        }
        return values[below] + (rank - below) * (next - values[below]);
    }

    public double median() {
        return percentile(50);
    }

    /** The standard deviation of noise, from the lower half alone, which enhancement does not reach. */
    public double lowerDeviation() {
        return median() - percentile(15.87);
    }

    /** Hoare's selection. An order that defeats its pivots is left to a sort. */
    private void moveToItsRank(int rank) {
        int low = 0;
        int high = values.length - 1;
        for (int round = 0; high - low > 16 && round < 40; round++) {
            double pivot = values[rank];
            int up = low;
            int down = high;
            while (up <= down) {
                while (values[up] < pivot) {
                    up++;
                }
                while (values[down] > pivot) {
                    down--;
                }
                if (up <= down) {
                    double moved = values[up];
                    values[up++] = values[down];
                    values[down--] = moved;
                }
            }
            low = down < rank ? up : low;
            high = rank < up ? down : high;
        }
        if (low < high) {
            Arrays.sort(values, low, high + 1);
        }
    }
}
