/** Finds the diffusion and T2-weighted images beside a dynamic run, and measures each lesion in them. */
@NullMarked
package org.biolattice.analysis.diffusion;

import org.jspecify.annotations.NullMarked;
