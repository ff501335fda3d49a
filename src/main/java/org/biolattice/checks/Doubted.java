package org.biolattice.checks;

import java.util.Collection;
import java.util.Collections;
import java.util.List;

/** A finding or a breast, which knows the checks that concern it. */
public interface Doubted {
    List<Check> checks();

    /** The checks, remarks too, that bear on any of these parts. */
    default List<Check> checksOn(Collection<Doubt> parts) {
        return checks().stream()
                .filter(check -> !Collections.disjoint(check.doubts(), parts))
                .toList();
    }

    default boolean isDoubtful(Collection<Doubt> parts) {
        return checksOn(parts).stream().anyMatch(Check::warns);
    }

    default boolean isWithheld(Collection<Doubt> parts) {
        return checks().stream().anyMatch(check -> !Collections.disjoint(check.withholds(), parts));
    }
}
