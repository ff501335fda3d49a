package org.biolattice.analysis.phases;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.series.FrameKey;

/** When the post-contrast phases were acquired. */
public final class PhaseTimes {
    /** Less than this between phases is a clock of export or reconstruction, not of scanning. */
    private static final double SHORTEST_INTERVAL_SECONDS = 2;

    /** Content time may be when each series was exported, so it is believed only at the pace of a usual protocol. */
    private static final double SHORTEST_CONTENT_INTERVAL_SECONDS = 40;

    /** An injection recorded longer before the first phase than this is a typing error or a default. */
    private static final double LONGEST_DELAY_SECONDS = 300;

    private PhaseTimes() {}

    /** The middle of each post-contrast phase, in seconds after the injection; empty if no clock tells. */
    public static List<Double> of(List<Acquisition> post) {
        for (FrameKey clock : FrameKey.CLOCKS) {
            double[] starts = post.stream()
                    .mapToDouble(phase -> clock.secondsBetween(post.get(0).start(clock), phase.start(clock)))
                    .toArray();
            double[] intervals = IntStream.range(1, starts.length)
                    .mapToDouble(i -> starts[i] - starts[i - 1])
                    .sorted()
                    .toArray();
            if (!Double.isNaN(starts[0])
                    && Arrays.stream(intervals)
                            .allMatch(interval -> interval
                                    >= (clock == FrameKey.CONTENT_TIME
                                            ? SHORTEST_CONTENT_INTERVAL_SECONDS
                                            : SHORTEST_INTERVAL_SECONDS))) {
                double usual = intervals.length == 0 ? Double.NaN : intervals[(intervals.length - 1) / 2];
                double recorded = post.get(0).header().number(Tag.ACQUISITION_DURATION, Double.NaN);
                // Some scanners record the duration of the whole run.
                double duration = recorded > 0 && !(recorded > 1.1 * usual) ? recorded : usual;
                double first = delay(post.get(0), duration) + duration / 2;
                return Double.isNaN(first)
                        ? List.of()
                        : Arrays.stream(starts).mapToObj(start -> first + start).toList();
            }
        }
        double interval = post.get(0).header().number(Tag.TEMPORAL_RESOLUTION, 0) / 1000;
        // Our converter states the interval here. Some scanners state the whole run's duration, so theirs is not used.
        boolean usable = interval >= SHORTEST_INTERVAL_SECONDS
                && post.get(0).frames().get(0).type().contains("CONVERTED");
        return usable
                ? IntStream.range(0, post.size())
                        .mapToObj(i -> (i + 0.5) * interval)
                        .toList()
                : List.of();
    }

    private static double delay(Acquisition first, double duration) {
        double injection = FrameKey.secondsOfDay(first.header(), Tag.CONTRAST_BOLUS_START_TIME);
        double delay = FrameKey.ACQUISITION_TIME.difference(first.start(FrameKey.ACQUISITION_TIME), injection);
        return delay > -duration / 2 && delay <= LONGEST_DELAY_SECONDS ? delay : 0;
    }
}
