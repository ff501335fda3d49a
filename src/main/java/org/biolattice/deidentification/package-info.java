/** Copies DICOM objects without the patient's identity, by the Basic Profile of PS3.15. */
@NullMarked
package org.biolattice.deidentification;

import org.jspecify.annotations.NullMarked;
