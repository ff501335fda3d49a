/** The node's DICOM services. */
@NullMarked
package org.biolattice.gateway;

import org.jspecify.annotations.NullMarked;
