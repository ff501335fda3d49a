/** Weaving, training and evaluating from the node, each in a process of its own. */
@NullMarked
package org.biolattice.research;

import org.jspecify.annotations.NullMarked;
