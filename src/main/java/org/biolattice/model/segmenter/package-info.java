/** Segmentation networks from nnU-Net: their import, and inference as nnU-Net does it. */
@NullMarked
package org.biolattice.model.segmenter;

import org.jspecify.annotations.NullMarked;
