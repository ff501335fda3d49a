/** Options that several commands share. */
@NullMarked
package org.biolattice.cli.options;

import org.jspecify.annotations.NullMarked;
