/** Each measure, defined once for JSON, tables, structured reports and pages. */
@NullMarked
package org.biolattice.result.measures;

import org.jspecify.annotations.NullMarked;
