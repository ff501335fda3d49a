package org.biolattice.text;

import java.util.Arrays;
import java.util.Locale;

/** An enum whose constants are written in lower case with hyphens, wherever people and scripts read them. */
public interface Labelled {
    String name();

    /** The constant with this label. The objection names the choices. */
    static <T extends Labelled> T named(String label, T[] constants, String what) {
        return Arrays.stream(constants)
                .filter(each -> each.label().equals(label))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(what + " must be one of "
                        + Arrays.stream(constants).map(Labelled::label).toList()));
    }

    default String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
