/** A lesion's place and shape, and each breast's size and background enhancement. */
@NullMarked
package org.biolattice.analysis.measures;

import org.jspecify.annotations.NullMarked;
