/** Checks a run by its pixels, and corrects its phases for receiver gain and motion. */
@NullMarked
package org.biolattice.analysis.alignment;

import org.jspecify.annotations.NullMarked;
