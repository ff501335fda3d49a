package org.biolattice.analysis.phases;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.volume.series.FrameKey;

/** Scanners often save one run twice, with and without a filter or a motion correction. The two must not be mixed. */
final class Reconstructions {
    private Reconstructions() {}

    /** Sets apart each kind of image that repeats the times of an earlier kind. */
    static List<List<Acquisition>> separate(List<Acquisition> protocol) {
        Collection<List<Acquisition>> kinds = protocol.stream()
                .sorted(Comparator.comparingInt(Acquisition::seriesNumber))
                .collect(Collectors.groupingBy(
                        acquisition -> List.of(
                                acquisition.description().stem(),
                                acquisition.frames().get(0).type()),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values();
        List<List<Acquisition>> separated = new ArrayList<>();
        for (List<Acquisition> kind : kinds) {
            separated.stream()
                    .filter(other ->
                            times(kind).stream().filter(times(other)::contains).count() < 2)
                    .findFirst()
                    .ifPresentOrElse(other -> other.addAll(kind), () -> separated.add(new ArrayList<>(kind)));
        }
        return separated;
    }

    private static Set<List<Double>> times(List<Acquisition> acquisitions) {
        return acquisitions.stream()
                .map(acquisition -> Stream.of(
                                FrameKey.ACQUISITION_TIME, FrameKey.TRIGGER_TIME, FrameKey.TEMPORAL_POSITION)
                        .map(acquisition::start)
                        .toList())
                .collect(Collectors.toSet());
    }
}
