/** Stored results as tables, and a patient's visits compared. */
@NullMarked
package org.biolattice.report.tables;

import org.jspecify.annotations.NullMarked;
