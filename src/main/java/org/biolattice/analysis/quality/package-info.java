/** Judges whether a scan, and a region that somebody gave, can bear the numbers that are taken from them. */
@NullMarked
package org.biolattice.analysis.quality;

import org.jspecify.annotations.NullMarked;
