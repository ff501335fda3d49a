/** NIfTI-1 and NIfTI-2. Their world is RAS; everything outside this package is LPS. */
@NullMarked
package org.biolattice.volume.nifti;

import org.jspecify.annotations.NullMarked;
