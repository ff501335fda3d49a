/** Walks a cohort's folders, and weaves a cube for each patient. */
@NullMarked
package org.biolattice.cohort.weaving;

import org.jspecify.annotations.NullMarked;
