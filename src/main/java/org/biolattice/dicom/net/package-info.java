/** The DICOM upper layer (PS3.8) and DIMSE (PS3.7), as provider and as user. */
@NullMarked
package org.biolattice.dicom.net;

import org.jspecify.annotations.NullMarked;
