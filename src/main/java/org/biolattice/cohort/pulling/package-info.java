/** Fetches studies from an archive: one, or all that a table lists. */
@NullMarked
package org.biolattice.cohort.pulling;

import org.jspecify.annotations.NullMarked;
