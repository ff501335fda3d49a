/** The commands. Results go to standard output; progress and errors go to standard error. */
@NullMarked
package org.biolattice.cli;

import org.jspecify.annotations.NullMarked;
