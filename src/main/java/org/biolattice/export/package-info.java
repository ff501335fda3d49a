/** Reviewed studies as a training set under pseudonyms. */
@NullMarked
package org.biolattice.export;

import org.jspecify.annotations.NullMarked;
