/** Small 2D U-Nets that label the pixels of slices: their design, their training on PyTorch, and their running on TensorFlow. */
@NullMarked
package org.biolattice.model.slices;

import org.jspecify.annotations.NullMarked;
