/** Aligned phases and what is computed from them, voxel by voxel. */
@NullMarked
package org.biolattice.report.maps;

import org.jspecify.annotations.NullMarked;
