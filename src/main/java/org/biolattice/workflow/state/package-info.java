/** Where each study stands: its rows, notes, claims and jobs. */
@NullMarked
package org.biolattice.workflow.state;

import org.jspecify.annotations.NullMarked;
