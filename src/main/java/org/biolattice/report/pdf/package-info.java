/** The one-page report. */
@NullMarked
package org.biolattice.report.pdf;

import org.jspecify.annotations.NullMarked;
