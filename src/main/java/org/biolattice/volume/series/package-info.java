/** Stacks DICOM frames into volumes, and writes volumes as DICOM series. */
@NullMarked
package org.biolattice.volume.series;

import org.jspecify.annotations.NullMarked;
