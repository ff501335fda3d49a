/** Numbers and failures as text for people. */
@NullMarked
package org.biolattice.text;

import org.jspecify.annotations.NullMarked;
