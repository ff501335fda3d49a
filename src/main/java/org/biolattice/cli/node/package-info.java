/** Commands for whoever runs a node. */
@NullMarked
package org.biolattice.cli.node;

import org.jspecify.annotations.NullMarked;
