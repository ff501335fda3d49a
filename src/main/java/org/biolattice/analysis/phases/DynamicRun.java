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
    public DynamicRun {
        phases = List.copyOf(phases);
    }

    /** Whether the two show the same place, unlike runs of the left and the right breast. */
    public boolean overlaps(DynamicRun other) {
        return phases.get(0).bounds().overlap(other.phases.get(0).bounds()) > 0.5;
    }
}
