/** Commands that work on cohorts and models. */
@NullMarked
package org.biolattice.cli.research;

import org.jspecify.annotations.NullMarked;
