/** Seeded synthetic breast DCE studies whose lesions are known. */
@NullMarked
package org.biolattice.phantom;

import org.jspecify.annotations.NullMarked;
