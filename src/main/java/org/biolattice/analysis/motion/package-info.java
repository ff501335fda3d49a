/** Finds how tissue has bent between two phases, and takes a phase back along that way. */
@NullMarked
package org.biolattice.analysis.motion;

import org.jspecify.annotations.NullMarked;
