/** From a sender's bytes to a queued study. */
@NullMarked
package org.biolattice.workflow.receiving;

import org.jspecify.annotations.NullMarked;
