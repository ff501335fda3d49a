package org.biolattice.analysis.lesions;

import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.anatomy.BodyParts;
import org.biolattice.volume.Mask;

/** A run, and the woman's anatomy in it. */
public record SearchedRun(AlignedRun run, BodyParts anatomy) {
    /** Where lesions were or could be looked for. */
    public Mask region() {
        return anatomy.searchRegion();
    }
}
