/** Sending results to their destinations. */
@NullMarked
package org.biolattice.workflow.delivering;

import org.jspecify.annotations.NullMarked;
