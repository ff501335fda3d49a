package org.biolattice.analysis.lesions;

import java.util.ArrayList;
import java.util.List;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.Mask;

/** Says when a finding, or the lack of one, should not be taken at its word. */
final class Doubts {
    /** About one woman in twenty has gland that rises this much. */
    private static final double MARKED_ENHANCEMENT = 0.65;

    private static final double MIN_SHARE_IN_BREAST = 0.5;

    private Doubts() {}

    static List<Check> aboutBackground(double glandEnhancement) {
        return glandEnhancement >= MARKED_ENHANCEMENT
                ? List.of(Check.warning(
                        CheckKind.MARKED_BACKGROUND,
                        "normal gland rises by about " + Math.round(100 * glandEnhancement)
                                + "%, which can hide a lesion that rises no faster"))
                : List.of();
    }

    static List<Check> about(Mask finding, Enhancement enhancement) {
        List<Check> doubts = new ArrayList<>();
        if (!enhancement.parts.breast().isEmpty()
                && Enhancement.shareIn(finding, enhancement.parts.breast()) < MIN_SHARE_IN_BREAST) {
            doubts.add(Check.warning(
                    CheckKind.BEHIND_THE_BREAST,
                    "most of it lies in the chest wall or the axilla, so it may be a node or a vessel"));
        }
        if (enhancement.isFaint(finding)) {
            doubts.add(Check.warning(
                    CheckKind.FAINT_FINDING, "it is barely above the noise, so its outline is uncertain"));
        }
        if (enhancement.parts.breasts().count() < 2
                && enhancement.late == null
                && LesionKind.of(finding) == LesionKind.NON_MASS) {
            doubts.add(
                    Check.warning(
                            CheckKind.BACKGROUND_UNKNOWN,
                            "with neither the other breast nor a late phase to compare, non-mass enhancement may be normal gland"));
        }
        return doubts;
    }
}
