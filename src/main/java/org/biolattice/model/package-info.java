/** Models: their cards, and scoring on TensorFlow. */
@NullMarked
package org.biolattice.model;

import org.jspecify.annotations.NullMarked;
