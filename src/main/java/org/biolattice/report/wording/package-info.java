/** The phrases that reports, pictures and pages share, so that they never disagree. */
@NullMarked
package org.biolattice.report.wording;

import org.jspecify.annotations.NullMarked;
