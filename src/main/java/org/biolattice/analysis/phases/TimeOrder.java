package org.biolattice.analysis.phases;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.biolattice.volume.series.FrameKey;

/** Puts comparable acquisitions in time order, by the best evidence that all of them have. */
final class TimeOrder {
    private static final Comparator<Acquisition> NO_OPINION = Comparator.comparingInt(acquisition -> 0);

    private TimeOrder() {}

    static List<Acquisition> sort(List<Acquisition> acquisitions) {
        Comparator<Acquisition> order = NO_OPINION;
        // Temporal positions and trigger times restart in each series, unless they are all different.
        if (allDiffer(acquisitions, FrameKey.TEMPORAL_POSITION)) {
            order = order.thenComparing(by(FrameKey.TEMPORAL_POSITION, acquisitions));
        }
        order = order.thenComparing(by(FrameKey.ACQUISITION_TIME, acquisitions));
        if (allDiffer(acquisitions, FrameKey.TRIGGER_TIME)) {
            order = order.thenComparing(by(FrameKey.TRIGGER_TIME, acquisitions));
        }
        // Content time may be that of export, so it cannot undo the order inside a series or of descriptions.
        Comparator<Acquisition> byContentTime = by(FrameKey.CONTENT_TIME, acquisitions);
        if (acquisitions.stream().noneMatch(Acquisition::sharesItsSeries)
                && agreesWithDescriptions(
                        acquisitions.stream().sorted(byContentTime).toList())) {
            order = order.thenComparing(byContentTime);
        }
        Comparator<Acquisition> byNumbers = Comparator.comparingInt(Acquisition::seriesNumber)
                .thenComparing(by(
                        FrameKey.ACQUISITION_NUMBER,
                        acquisitions.stream().anyMatch(Acquisition::sharesItsSeries) ? List.of() : acquisitions))
                .thenComparing(Acquisition::seriesInstanceUid)
                .thenComparingInt(Acquisition::indexInSeries);
        // Descriptions that repeat belong to a repeated run, and sorting by them would shuffle the two together.
        double[] numbered = acquisitions.stream()
                .filter(a -> a.indexInSeries() == 0)
                .mapToDouble(a -> a.description().rank())
                .filter(rank -> rank >= 1)
                .toArray();
        if (Arrays.stream(numbered).distinct().count() == numbered.length
                && !agreesWithDescriptions(
                        acquisitions.stream().sorted(byNumbers).toList())) {
            order = order.thenComparingDouble(
                    acquisition -> acquisition.description().rank());
        }
        return acquisitions.stream().sorted(order.thenComparing(byNumbers)).toList();
    }

    /** Whether a "pre" comes first and none follows a numbered phase, and the numbered phases ascend. */
    private static boolean agreesWithDescriptions(List<Acquisition> sorted) {
        double[] ranks = sorted.stream()
                .mapToDouble(a -> a.description().rank())
                .filter(rank -> rank < 0 || rank >= 1)
                .toArray();
        boolean startsBeforeContrast = !sorted.get(0).description().saysPost()
                || sorted.stream().allMatch(a -> a.description().saysPost());
        boolean preIsLast = sorted.get(sorted.size() - 1).description().saysPre();
        return startsBeforeContrast
                && !preIsLast
                && IntStream.range(1, ranks.length).allMatch(i -> ranks[i] >= ranks[i - 1]);
    }

    private static Comparator<Acquisition> by(FrameKey key, List<Acquisition> acquisitions) {
        if (acquisitions.isEmpty()
                || acquisitions.stream().anyMatch(acquisition -> Double.isNaN(acquisition.start(key)))) {
            return NO_OPINION;
        }
        double reference = acquisitions.get(0).start(key);
        return Comparator.comparingDouble(acquisition -> key.difference(acquisition.start(key), reference) + 0.0);
    }

    private static boolean allDiffer(List<Acquisition> acquisitions, FrameKey key) {
        return acquisitions.stream()
                        .mapToDouble(acquisition -> acquisition.start(key))
                        .filter(value -> !Double.isNaN(value))
                        .distinct()
                        .count()
                == acquisitions.size();
    }
}
