/** Finds the breasts, and brings the phases of a run into line with each other. */
@NullMarked
package org.biolattice.analysis.breast;

import org.jspecify.annotations.NullMarked;
