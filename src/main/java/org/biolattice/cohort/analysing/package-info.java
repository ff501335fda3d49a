/** Every study of a cohort, analysed into one folder with its tables. */
@NullMarked
package org.biolattice.cohort.analysing;

import org.jspecify.annotations.NullMarked;
