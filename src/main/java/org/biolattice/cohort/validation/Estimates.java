package org.biolattice.cohort.validation;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.biolattice.report.wording.Wording;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Sample;
import org.jspecify.annotations.Nullable;

/** A cohort's figures with their 95% intervals. Each is null for a cohort that has no such case. */
public final class Estimates {
    private static final double Z = 1.959964;
    private static final int RESAMPLES = 2000;
    private static final long SEED = 42;

    /** With Wilson's interval, which stays within 0 and 1 however few the patients. */
    public record Share(int count, int of, double value, double low, double high) {
        String describe() {
            String interval = Wording.percent(100 * low) + " to " + Wording.percent(100 * high);
            return "%d of %d, %s (%s)".formatted(count, of, Wording.percent(100 * value), interval);
        }
    }

    /** With a percentile bootstrap over the patients. */
    public record Average(int of, double value, double low, double high) {
        String describe(int places, String unit) {
            return Decimals.fixed(value, places)
                    + unit
                    + (of == 1
                            ? ", in one patient"
                            : " (%s to %s), in %d patients"
                                    .formatted(Decimals.fixed(low, places), Decimals.fixed(high, places), of));
        }
    }

    private Estimates() {}

    static @Nullable Share share(List<Case> cases, Predicate<Case> counted) {
        int n = cases.size();
        if (n == 0) {
            return null;
        }
        int count = (int) cases.stream().filter(counted).count();
        double centre = (count + Z * Z / 2) / (n + Z * Z);
        double half = Z * Math.sqrt((double) count * (n - count) / n + Z * Z / 4) / (n + Z * Z);
        return new Share(count, n, rounded((double) count / n), rounded(centre - half), rounded(centre + half));
    }

    static @Nullable Average mean(double[] values) {
        return bootstrap(values, drawn -> drawn.average().orElseThrow());
    }

    static @Nullable Average median(double[] values) {
        return bootstrap(values, drawn -> Sample.of(drawn).median());
    }

    private static @Nullable Average bootstrap(double[] values, ToDoubleFunction<DoubleStream> statistic) {
        if (values.length == 0) {
            return null;
        }
        var random = new Random(SEED);
        Sample resampled = Sample.of(IntStream.range(0, RESAMPLES)
                .mapToDouble(round -> statistic.applyAsDouble(
                        random.ints(values.length, 0, values.length).mapToDouble(i -> values[i]))));
        return new Average(
                values.length,
                rounded(statistic.applyAsDouble(Arrays.stream(values))),
                rounded(resampled.percentile(2.5)),
                rounded(resampled.percentile(97.5)));
    }

    private static double rounded(double value) {
        return Decimals.round(value, 4);
    }
}
