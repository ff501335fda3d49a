/** What a node is told: its settings, destinations and model. */
@NullMarked
package org.biolattice.workflow.setup;

import org.jspecify.annotations.NullMarked;
