/** A study's result as it is stored, and a patient's visits compared. */
@NullMarked
package org.biolattice.result;

import org.jspecify.annotations.NullMarked;
