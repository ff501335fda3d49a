/** How well a model's scores agree with the labels. */
@NullMarked
package org.biolattice.model.evaluation;

import org.jspecify.annotations.NullMarked;
