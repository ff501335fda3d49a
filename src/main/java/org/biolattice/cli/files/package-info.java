/** Commands that work on a study's files. */
@NullMarked
package org.biolattice.cli.files;

import org.jspecify.annotations.NullMarked;
