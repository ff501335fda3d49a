/** An analysis as JSON, pictures and DICOM objects. */
@NullMarked
package org.biolattice.report;

import org.jspecify.annotations.NullMarked;
