/** A study goes in, an {@link org.biolattice.analysis.Analysis} comes out. */
@NullMarked
package org.biolattice.analysis;

import org.jspecify.annotations.NullMarked;
