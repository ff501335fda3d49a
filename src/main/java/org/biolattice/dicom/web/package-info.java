/** What DICOMweb's two ends share, and its client (PS3.18). */
@NullMarked
package org.biolattice.dicom.web;

import org.jspecify.annotations.NullMarked;
