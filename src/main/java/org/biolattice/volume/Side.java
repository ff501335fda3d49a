package org.biolattice.volume;

import org.biolattice.text.Labelled;

/** A side of the patient. */
public enum Side implements Labelled {
    RIGHT,
    LEFT;

    /** The sign of patient x on this side. */
    public int sign() {
        return this == LEFT ? 1 : -1;
    }
}
