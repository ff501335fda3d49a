/** Finds, outlines and measures lesions. Sizes are millimetres, and intensities are relative to the study's own. */
@NullMarked
package org.biolattice.analysis.lesion;

import org.jspecify.annotations.NullMarked;
