/** Lesions that researchers have drawn in OHIF and saved into the study. */
@NullMarked
package org.biolattice.analysis.drawings;

import org.jspecify.annotations.NullMarked;
