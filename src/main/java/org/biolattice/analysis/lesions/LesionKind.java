package org.biolattice.analysis.lesions;

import org.biolattice.volume.Mask;

/** The three kinds of enhancing finding that BI-RADS knows, told by the outline's shape. */
public enum LesionKind {
    MASS("mass"),
    NON_MASS("non-mass"),
    FOCUS("focus");

    /** A focus is under 5 mm, and blur adds one: a ball of 6 mm. */
    private static final double LARGEST_FOCUS_ML = 0.113;

    /** Non-mass enhancement has normal tissue between its parts, in gaps that a ball of this radius cannot enter. */
    private static final double GAP_RADIUS_MM = 6;

    /** A rim has holes as small as this. */
    private static final double SEAL_RADIUS_MM = 2;

    /** A mass, even a lobed one, is at least this share of itself with those gaps closed. */
    private static final double LEAST_SOLIDITY = 0.7;

    private final String label;

    LesionKind(String label) {
        this.label = label;
    }

    public static LesionKind of(Mask outline) {
        if (outline.volumeMl() < LARGEST_FOCUS_ML) {
            return FOCUS;
        }
        // A mass stays one with a few satellites.
        Mask main = outline.components().get(0);
        return main.count() >= LEAST_SOLIDITY * outline.count() && solidity(main) >= LEAST_SOLIDITY ? MASS : NON_MASS;
    }

    /** The outline's share of itself with its gaps closed. What the gaps' walls enclose is a necrotic centre, and counts as solid. */
    static double solidity(Mask outline) {
        Mask sealed = outline.closed(SEAL_RADIUS_MM);
        double solidMl = outline.volumeMl() + sealed.filled().minus(sealed).volumeMl();
        return solidMl / outline.closed(GAP_RADIUS_MM).filled().volumeMl();
    }

    public String label() {
        return label;
    }
}
