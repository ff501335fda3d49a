/** Draws an analysis. No picture shows who the patient is. */
@NullMarked
package org.biolattice.report.pictures;

import org.jspecify.annotations.NullMarked;
