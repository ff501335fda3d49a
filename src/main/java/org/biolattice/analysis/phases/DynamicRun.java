package org.biolattice.analysis.phases;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Acquisitions that headers suggest are one injection, in time order. Whether the first is "pre" is for the pixels to
 * say.
 *
 * @param predecessor an earlier comparable volume, to be tried as "pre" if the first phase turns out to have contrast
 */
public record DynamicRun(List<Acquisition> phases, @Nullable Acquisition predecessor) {
    /** An ultrafast run ends sooner. */
    private static final double SHORTEST_COURSE_SECONDS = 120;

    public DynamicRun {
        phases = List.copyOf(phases);
    }

    /** Whether it has two post-contrast phases, and is not known to end before a lesion's course could show. */
    boolean hasCourse() {
        List<Double> seconds = phases.size() < 3 ? List.of() : PhaseTimes.of(phases.subList(1, phases.size()));
        return phases.size() >= 3 && (seconds.isEmpty() || seconds.get(seconds.size() - 1) >= SHORTEST_COURSE_SECONDS);
    }

    /** Whether the two show the same place, unlike runs of the left and the right breast. */
    public boolean overlaps(DynamicRun other) {
        return phases.get(0).bounds().overlap(other.phases.get(0).bounds()) > 0.5;
    }
}
