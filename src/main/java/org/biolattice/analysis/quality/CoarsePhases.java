package org.biolattice.analysis.quality;

import java.io.IOException;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Resampling;
import org.biolattice.volume.Volume;

/** The phases of a run at a scale that noise and slight motion do not reach. Without a late phase, the early one stands in. */
record CoarsePhases(Volume pre, Volume early, Volume late) {
    private static final double SPACING_MM = 3;

    static CoarsePhases of(RunAligner.Aligned aligned) throws IOException {
        Volume early = Resampling.coarsen(aligned.post(), SPACING_MM);
        return new CoarsePhases(
                Resampling.coarsen(aligned.pre(), SPACING_MM),
                early,
                aligned.late() == null ? early : Resampling.coarsen(aligned.late(), SPACING_MM));
    }

    Grid grid() {
        return pre.grid();
    }

    boolean hasLate() {
        return !late.equals(early);
    }
}
