/** Compares the finder with a cohort's known boxes or masks. */
@NullMarked
package org.biolattice.cohort.validation;

import org.jspecify.annotations.NullMarked;
