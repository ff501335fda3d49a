/** Opens a file of volumes in any format, and reads and writes those with a text header: NRRD and MetaImage. */
@NullMarked
package org.biolattice.volume.formats;

import org.jspecify.annotations.NullMarked;
