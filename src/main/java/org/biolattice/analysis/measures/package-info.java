/** A lesion's size, place, kinetics and score, and each breast's size and background enhancement. */
@NullMarked
package org.biolattice.analysis.measures;

import org.jspecify.annotations.NullMarked;
