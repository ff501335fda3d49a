/** Finds the dynamic runs of a study from its headers alone. */
@NullMarked
package org.biolattice.analysis.phases;

import org.jspecify.annotations.NullMarked;
