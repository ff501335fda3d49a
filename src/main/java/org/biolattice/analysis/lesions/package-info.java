/** Finds lesions, or places those that a person gave. Sizes are millimetres, and intensities are relative to the study's own. */
@NullMarked
package org.biolattice.analysis.lesions;

import org.jspecify.annotations.NullMarked;
