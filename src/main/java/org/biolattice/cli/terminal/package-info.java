/** What every command has: its streams, its progress, and its settings. */
@NullMarked
package org.biolattice.cli.terminal;

import org.jspecify.annotations.NullMarked;
