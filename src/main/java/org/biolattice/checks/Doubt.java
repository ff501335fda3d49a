package org.biolattice.checks;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** A part of a result that a check can make doubtful. */
public enum Doubt {
    /** Whether the findings are lesions, and whether they are all. */
    FINDINGS,
    PLACE,
    SIZE,
    /** With functional tumour volume. */
    KINETICS,
    /** The delayed course and the signal enhancement ratio alone. */
    COURSE,
    /** Their volume, gland and background enhancement. */
    BREASTS,
    /** Its volume and its background enhancement. */
    GLAND,
    SCORE,
    /** The apparent diffusion coefficient. */
    DIFFUSION,
    T2,
    /** What is said to have changed since the first visit. */
    CHANGE;

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
