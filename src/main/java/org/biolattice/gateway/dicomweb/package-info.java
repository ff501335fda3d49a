/** DICOMweb under {@code /dicom-web}: STOW-RS, QIDO-RS and WADO-RS. */
@NullMarked
package org.biolattice.gateway.dicomweb;

import org.jspecify.annotations.NullMarked;
