package org.biolattice.analysis.lesions;

import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.volume.Mask;
import org.jspecify.annotations.Nullable;

/**
 * A candidate that is not among the findings.
 *
 * @param confidence absent for an imported segmenter's
 */
public record LeftOut(AlignedRun run, Mask mask, @Nullable Double confidence, String reason) {}
