/** Work that is spread over the cores. */
@NullMarked
package org.biolattice.parallel;

import org.jspecify.annotations.NullMarked;
