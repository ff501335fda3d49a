/** The one query layer over the archive, for C-FIND, C-MOVE, C-GET and DICOMweb alike. */
@NullMarked
package org.biolattice.archive.query;

import org.jspecify.annotations.NullMarked;
