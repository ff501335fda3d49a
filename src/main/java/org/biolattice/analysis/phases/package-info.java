/** Finds a study's dynamic runs, and stacks their phases in time order. */
@NullMarked
package org.biolattice.analysis.phases;

import org.jspecify.annotations.NullMarked;
