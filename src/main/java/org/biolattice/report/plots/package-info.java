/** Charts for pages, as SVG. */
@NullMarked
package org.biolattice.report.plots;

import org.jspecify.annotations.NullMarked;
