package org.biolattice.phantom;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What sets a synthetic woman apart from the easy kind. */
public enum Trait {
    /** Small breasts on a thin chest wall, with the heart's chambers right behind it. */
    SLIM,
    /** Breasts that are mostly gland, which enhances markedly. */
    DENSE,
    /** Each lesion is a stretch of clumps with normal tissue between them. */
    NON_MASS;

    /** Each in about a third of the seeds, independently. */
    public static Set<Trait> varied(long seed) {
        var draws = new SeededRandom(seed, "traits");
        return Stream.of(values()).filter(trait -> draws.chance(1 / 3.0)).collect(Collectors.toUnmodifiableSet());
    }
}
