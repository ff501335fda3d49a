/** Makes the model that ships inside the program, from patients and phantoms. */
@NullMarked
package org.biolattice.cohort.bundled;

import org.jspecify.annotations.NullMarked;
