/** A revision as it was stored, read again for a viewer, a correction or an export. */
@NullMarked
package org.biolattice.report.stored;

import org.jspecify.annotations.NullMarked;
