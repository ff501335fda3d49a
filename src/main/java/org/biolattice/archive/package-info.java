/** Received files and their index. The files are the truth; the index can always be made again from them. */
@NullMarked
package org.biolattice.archive;

import org.jspecify.annotations.NullMarked;
