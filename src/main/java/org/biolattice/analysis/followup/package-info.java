/** Carries the first visit's boxes to a later one, and measures functional tumour volume in them, as the I-SPY trials do. */
@NullMarked
package org.biolattice.analysis.followup;

import org.jspecify.annotations.NullMarked;
