package org.biolattice.phantom;

import org.biolattice.text.Labelled;
import org.biolattice.volume.Side;

/** Two kinds of mass that differ in shape and kinetics, for a model to learn. Their sizes are alike. */
public enum MassClass implements Labelled {
    /** Evenly filled, with a moderate and persistent rise. */
    SMOOTH,
    /** Rough-edged and often rim-enhancing, with a fast rise and washout. */
    IRREGULAR;

    /** Even seeds are smooth, so a cohort is balanced. */
    public static MassClass of(long seed) {
        return seed % 2 == 0 ? SMOOTH : IRREGULAR;
    }

    Mass draw(Side side, Ellipsoid shape, SeededRandom draws) {
        return this == SMOOTH
                ? new Mass(side, shape, draws.between(0.05, 0.3), draws.between(0.9, 1.5), Uptake.PERSISTENT, false)
                : new Mass(
                        side, shape, draws.between(0.6, 1), draws.between(1.4, 2.2), Uptake.WASHOUT, draws.chance(0.5));
    }
}
