/** Stored results as tables. */
@NullMarked
package org.biolattice.report.tables;

import org.jspecify.annotations.NullMarked;
