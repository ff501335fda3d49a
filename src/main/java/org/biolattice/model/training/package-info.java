/** Trains the 3D ResNet on PyTorch, and exports it for TensorFlow. */
@NullMarked
package org.biolattice.model.training;

import org.jspecify.annotations.NullMarked;
