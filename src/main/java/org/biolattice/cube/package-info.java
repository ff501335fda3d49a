/** The micro-cube: a lesion of any size woven into three channels on a fixed lattice. */
@NullMarked
package org.biolattice.cube;

import org.jspecify.annotations.NullMarked;
