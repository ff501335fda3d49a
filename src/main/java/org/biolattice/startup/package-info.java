/** Prepares a node and starts its service. */
@NullMarked
package org.biolattice.startup;

import org.jspecify.annotations.NullMarked;
