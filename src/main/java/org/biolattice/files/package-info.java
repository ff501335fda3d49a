/** Folders and files, handled so that a crash or a second process does no harm. */
@NullMarked
package org.biolattice.files;

import org.jspecify.annotations.NullMarked;
