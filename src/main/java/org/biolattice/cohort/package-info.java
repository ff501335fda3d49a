/** Researchers' tables, as they really save them. */
@NullMarked
package org.biolattice.cohort;

import org.jspecify.annotations.NullMarked;
