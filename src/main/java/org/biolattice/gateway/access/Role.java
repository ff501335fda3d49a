package org.biolattice.gateway.access;

import java.util.Arrays;
import java.util.Optional;
import org.biolattice.text.Labelled;

/** What a signed-in caller may do. Each role may do all that those before it may. */
public enum Role implements Labelled {
    /** Read metrics. */
    MONITOR,
    /** Read studies and results. */
    VIEWER,
    /** Send studies, save drawings, and analyse and deliver again. */
    EDITOR,
    /** Delete studies, run research, and choose the model. */
    ADMIN;

    public static Optional<Role> named(String label) {
        return Arrays.stream(values())
                .filter(role -> role.label().equals(label))
                .findFirst();
    }

    /** A route that nobody has thought about needs the highest role to change anything. */
    static Role neededFor(boolean changes, String method, String path) {
        if (!changes) {
            return path.equals("/q/metrics") ? MONITOR : VIEWER;
        }
        return !method.equals("DELETE")
                        && path.matches(
                                "/(dicom-web/studies|api/studies|api/uploads|api/deliveries|api/analyses)(/.*)?")
                ? EDITOR
                : ADMIN;
    }
}
