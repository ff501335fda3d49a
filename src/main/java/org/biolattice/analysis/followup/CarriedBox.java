package org.biolattice.analysis.followup;

import java.util.List;
import org.biolattice.text.Labelled;
import org.biolattice.volume.PatientBox;
import org.jspecify.annotations.Nullable;

/**
 * A box of the first visit at a later one.
 *
 * @param findings the numbers of this visit's findings that lie in it
 * @param mismatch of the alignment that placed it, if one did
 * @param ftvMl absent if its place is in doubt
 */
public record CarriedBox(
        FirstVisit.Target first,
        PatientBox box,
        Placement placement,
        @Nullable Double mismatch,
        List<Integer> findings,
        @Nullable Double ftvMl) {

    public enum Placement implements Labelled {
        /** By the alignment of the two visits. */
        CARRIED,
        /** By a reader, at the same size. */
        MOVED,
        /** It is a box that was given for this visit. */
        GIVEN
    }
}
