/** Finds the patients in a folder, whether they are DICOM or NIfTI, and opens each one's study. */
@NullMarked
package org.biolattice.cohort.reading;

import org.jspecify.annotations.NullMarked;
