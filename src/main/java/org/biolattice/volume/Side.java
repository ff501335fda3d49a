package org.biolattice.volume;

import java.util.Locale;

/** A side of the patient. */
public enum Side {
    RIGHT,
    LEFT;

    /** The sign of patient x on this side. */
    public int sign() {
        return this == LEFT ? 1 : -1;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
