/** Decodes pixel data, native or compressed, to stored values. */
@NullMarked
package org.biolattice.dicom.pixels;

import org.jspecify.annotations.NullMarked;
