/** From one image format to another, and what can be said of one file. */
@NullMarked
package org.biolattice.conversion;

import org.jspecify.annotations.NullMarked;
