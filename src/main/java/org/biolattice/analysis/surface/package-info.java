/** The body's outline: the skin, the curve of the chest, and the breasts in front of it. */
@NullMarked
package org.biolattice.analysis.surface;

import org.jspecify.annotations.NullMarked;
