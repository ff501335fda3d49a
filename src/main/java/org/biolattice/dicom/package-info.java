/** DICOM data sets, Part 10 files and character sets, after PS3.5 and PS3.10. */
@NullMarked
package org.biolattice.dicom;

import org.jspecify.annotations.NullMarked;
