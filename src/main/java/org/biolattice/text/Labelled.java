package org.biolattice.text;

import java.util.Locale;

/** An enum whose constants are written in lower case with hyphens, wherever people and scripts read them. */
public interface Labelled {
    String name();

    default String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
