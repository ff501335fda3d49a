/** What the node tells of itself: metrics and the audit log. */
@NullMarked
package org.biolattice.workflow.monitoring;

import org.jspecify.annotations.NullMarked;
