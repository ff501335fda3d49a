/** What happens to a study: reception, the quiet period, analysis and delivery, as durable jobs. */
@NullMarked
package org.biolattice.workflow;

import org.jspecify.annotations.NullMarked;
