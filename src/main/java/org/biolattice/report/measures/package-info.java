/** Each measure, defined once for JSON, tables, structured reports and pages. */
@NullMarked
package org.biolattice.report.measures;

import org.jspecify.annotations.NullMarked;
