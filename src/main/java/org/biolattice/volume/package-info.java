/** Geometry and voxels. Positions are patient (LPS) millimetres, and a voxel's position is its centre. */
@NullMarked
package org.biolattice.volume;

import org.jspecify.annotations.NullMarked;
