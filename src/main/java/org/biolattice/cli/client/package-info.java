/** Commands that call another archive. */
@NullMarked
package org.biolattice.cli.client;

import org.jspecify.annotations.NullMarked;
